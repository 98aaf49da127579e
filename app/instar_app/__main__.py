import sys

from instar import worker_processes
from instar_app.folders import keep_font_list

keep_font_list()
if sys.argv[1:] == [worker_processes.BUNDLE_FLAG]:
    try:
        worker_processes.serve()
    except Exception:  # a windowed bundle would show it in a message box
        sys.exit(1)
worker_processes.allow_in_bundle()

from instar_app.cli import main  # noqa: E402 - a helper need not load it

sys.exit(main())
