import multiprocessing
import sys

if __name__ == "__main__":
    multiprocessing.freeze_support()  # in a bundle, a helper process starts here too
    from instar_app.cli import main

    sys.exit(main())
