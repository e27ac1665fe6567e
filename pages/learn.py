from hheda_core.ui import learn_page, shell

shell.enter()
learn_page.show()
