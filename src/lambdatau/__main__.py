from lambdatau.cli import main

main()
