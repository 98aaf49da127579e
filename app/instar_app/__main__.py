import sys

from instar_app.cli import main

sys.exit(main())
