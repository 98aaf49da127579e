import sys

from instar import helpers
from instar_app.folders import keep_font_list

keep_font_list()
if sys.argv[1:] == [helpers.BUNDLE_FLAG]:
    try:
        helpers.serve()
    except Exception:  # a windowed bundle would show it in a message box
        sys.exit(1)
helpers.allow_in_bundle()

from instar_app.cli import main  # noqa: E402 - a helper need not load it

sys.exit(main())
