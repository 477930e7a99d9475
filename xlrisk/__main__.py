from xlrisk.cli import main

main()
