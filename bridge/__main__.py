from bridge.cli import main

main(prog_name="rs485-bridge")
