from allocation.site.cli import main

main()
