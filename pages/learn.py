from hheda_core.ui import shell
from hheda_core.ui.learn import page

shell.enter()
page.show()
