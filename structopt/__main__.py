"""Runs the command line as `python -m structopt`."""

from structopt._cli import main

if __name__ == "__main__":
    main()
