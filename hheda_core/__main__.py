from hheda_core.cli import main

main(prog_name="hheda")
