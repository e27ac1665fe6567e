from hheda_core.ui import fleet_page, shell

shell.enter()
fleet_page.show()
