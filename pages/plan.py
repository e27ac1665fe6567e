from hheda_core.ui import shell
from hheda_core.ui.plan import page

shell.enter()
page.show()
