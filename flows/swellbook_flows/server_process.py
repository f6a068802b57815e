"""The child process that holds a Prefect server: `python -m swellbook_flows.server_process PORT [--temporary]`."""

import gc
import os
import sys
import threading
import time

from swellbook.core.memory import collect_seldom

_GRACE_SECONDS = 10


def main() -> None:
    # Importing Prefect makes many objects and no garbage.
    gc.disable()
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral="--temporary" in sys.argv, final=True)
    gc.freeze()
    collect_seldom()
    gc.enable()
    server = uvicorn.Server(uvicorn.Config(app, host="127.0.0.1", port=int(sys.argv[1]), log_level="warning"))

    def follow_parent() -> None:
        # The pipe closes however the parent ends, so no server is ever left behind.
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True
        time.sleep(_GRACE_SECONDS)
        os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    server.run()
    os._exit(0)


if __name__ == "__main__":
    main()
