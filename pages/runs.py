from hheda_core.ui import runs_page, shell

shell.enter()
runs_page.show()
