from hheda_core.ui import shell
from hheda_core.ui.report import page

shell.enter()
page.show()
