"""Run the command line as ``python -m exactacf``."""

from exactacf.cli import main

if __name__ == "__main__":
    main()
