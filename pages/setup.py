from hheda_core.ui import set_up_page, shell

shell.enter()
set_up_page.show()
