from ccgd.gateway.cli.main import main

main()
