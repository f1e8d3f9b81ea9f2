"""`python -m l2proc`."""

from l2proc.cli.main import main

if __name__ == "__main__":
    main()
