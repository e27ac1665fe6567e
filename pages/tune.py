from hheda_core.ui import shell
from hheda_core.ui.tune import page

shell.enter()
page.show()
