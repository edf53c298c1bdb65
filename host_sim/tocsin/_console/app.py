"""The web application: the API, the pages and the guard around both."""

import asyncio
import mimetypes
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import Depends, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles

from tocsin import __version__
from tocsin._cli.output import printable
from tocsin._console.access import Access
from tocsin._console.api import dispatching, maintaining, playing, reviewing, streams, watching
from tocsin._console.centre import Centre, Refused
from tocsin._console.guard import LOOPBACK, Guard
from tocsin._console.plant import Unreachable
from tocsin._errors import InputError

_STATUS_OF = {InputError: 422, Refused: 409, Unreachable: 503}


def build_app(
    centre: Centre, access: Access, hosts: Collection[str] | None = LOOPBACK, origins: Collection[str] = ()
) -> FastAPI:
    """`centre` has been started."""

    @asynccontextmanager
    async def running(_: FastAPI) -> AsyncIterator[None]:
        work = asyncio.create_task(centre.run())
        yield
        work.cancel()
        centre.close()

    app = FastAPI(
        title="Tocsin dispatch API",
        version=__version__,
        description='Times are milliseconds since 1970. An error is `{"detail": CAUSE}`.',
        docs_url=None,  # those pages load scripts from the internet
        redoc_url=None,
        lifespan=running,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.centre = centre
    for part in (dispatching, watching, maintaining, playing, reviewing, streams):
        app.include_router(part.router, prefix="/api", dependencies=[Depends(HTTPBearer(auto_error=False))])
    for kind in _STATUS_OF:
        app.add_exception_handler(kind, _explain)
    app.add_exception_handler(RequestValidationError, _explain)
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say otherwise, and modules would not load
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("pages"), html=True))
    app.add_middleware(Guard, access=access, hosts=hosts, origins=origins)
    return app


async def _explain(_: Request, error: Exception) -> JSONResponse:
    cause = str(error).removeprefix("the simulation: ")
    if isinstance(error, RequestValidationError):
        cause = "; ".join(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()[:5])
    status = next((status for kind, status in _STATUS_OF.items() if isinstance(error, kind)), 422)
    return JSONResponse({"detail": printable(cause)}, status)
