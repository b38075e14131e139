"""Health, readiness and metrics, which need no token."""

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from locates.web.backend import Host
from locates.web.metrics import CONTENT_TYPE, LoopLag, Scraper

_METHODS = ["GET", "HEAD"]


def make_router(host: Host, loop_lag: LoopLag) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    scraper = Scraper(host, loop_lag)

    @router.api_route("/healthz", methods=_METHODS)
    async def health() -> Response:
        return PlainTextResponse("ok\n")

    @router.api_route("/readyz", methods=_METHODS)
    async def readiness() -> Response:
        if not host.backend:
            return PlainTextResponse(f"{host.standing.why_not_leading()}\n", 503)
        acceptor = host.backend.acceptor
        if closed := acceptor.why_closed(acceptor.clock.wall_millis()):
            return PlainTextResponse(f"{closed.detail}\n", 503)
        return PlainTextResponse("ready\n")

    @router.api_route("/metrics", methods=_METHODS)
    async def metrics() -> Response:
        return Response(await scraper.scrape(), headers={"Content-Type": CONTENT_TYPE})

    return router
