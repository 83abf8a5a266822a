"""Serving the app to this computer alone."""

import os
import socket
import warnings
import webbrowser
from collections.abc import Callable
from importlib.util import find_spec

from calibration.infrastructure.errors import InputError

HOST = "127.0.0.1"
# Everything the page needs comes from the installed assets, and nothing is reported anywhere.
_SOLARA = {
    "SOLARA_APP": "abm.app.page",
    "SOLARA_MODE": "production",
    "SOLARA_ASSETS_PROXY": "true",
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
    "SOLARA_THEME_SHOW_BANNER": "false",
    "SOLARA_THEME_LOADER": "plain",
}


def listening_socket(port: int) -> socket.socket:
    """Claimed before the slow start, so that a port in use is refused at once."""
    if find_spec("solara") is None:
        raise InputError("The app needs an extra. In the ltcsim folder, run: pip install '.[app]'")
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"Cannot use port {port}: {error.strerror}. Choose another with --port.") from None


def warm_up(progress: Callable[[float], None]) -> None:
    """Compile the rules and work out the first tab, so that the page opens on its answer."""
    from abm.app.settings import Settings
    from abm.app.tabs import TABS
    from abm.app.work import DESK

    DESK.details(DESK.work(Settings.opening(TABS[0]), progress))


def serve(listener: socket.socket, announce: Callable[[str], None], open_browser: bool) -> None:
    os.environ.update(_SOLARA)
    warnings.filterwarnings("ignore", "Cookies with samesite")  # about pages embedded in other sites
    import uvicorn
    from solara.server.starlette import app

    address = f"http://{HOST}:{listener.getsockname()[1]}"
    announce(f"The app is at {address}. Press Ctrl-C to stop it.")
    if open_browser:
        webbrowser.open(address)
    uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=2)).run([listener])
