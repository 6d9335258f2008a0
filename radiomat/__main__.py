"""`python -m radiomat`."""

from radiomat.cli.main import main

main()
