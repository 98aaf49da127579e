"""The files that PyInstaller collects and a bundle does not need. Each system has its own list."""

import re

_OF_QT = (
    r"Qt6?(Qml|Quick|Pdf|VirtualKeyboard|Network)|translations/(?!qtbase_)|sample_data"
    r"|plugins/(generic|tls|networkinformation)"
    r"|/(lib)?q(pdf|minimal|tiff|webp|tga|wbmp|tvirtualkeyboard)"
)
_OF_LINUX = (
    r"Qt6(EglF|Wl|Wayland)|plugins/(egldevice|xcbglintegrations|wayland)"
    r"|libq(gtk3|vnc|eglfs|linuxfb|vkkhr|wayland)"
    # These must be the system's own, to match its fonts and drivers.
    r"|^lib(stdc\+\+|gcc_s|fontconfig|freetype|expat|X11|X11-xcb|xkbcommon|xkbcommon-x11|glib-2\.0"
    r"|gthread-2\.0|dbus-1)\.so"
    r"|^lib(gtk|gdk|atk|atspi|cairo|pango|pixman|epoxy|gio-|gmodule|gobject|harfbuzz|thai|datrie|graphite"
    r"|fribidi|gbm|pcre2|png16\.|brotli\w+\.|lz4|mount|blkid|selinux|systemd|gcrypt|gpg-error|cap\.|jpeg\."
    r"|krb5|k5crypto|gssapi|com_err|keyutils|X(composite|cursor|damage|ext|fixes|i|inerama|randr|render)\.)"
)
_UNUSED = {"linux": f"{_OF_QT}|{_OF_LINUX}", "win32": f"{_OF_QT}|opengl32sw", "darwin": _OF_QT}


def is_unused(path: str, system: str) -> bool:
    """`path` is the file's place in the bundle, with forward slashes. `system` is as in sys.platform."""
    return bool(re.search(_UNUSED[system], path))
