from hheda_core.ui import shell, stops_page

shell.enter()
stops_page.show()
