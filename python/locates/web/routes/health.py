"""Health, readiness and metrics, which need no token."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.exposition import choose_encoder

from locates.web.backend import Host
from locates.web.metrics import EngineCollector

_METHODS = ["GET", "HEAD"]


def make_router(host: Host) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    registry = CollectorRegistry()
    registry.register(EngineCollector(host))
    ProcessCollector(registry=registry)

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
    async def metrics(request: Request) -> Response:
        encode, content_type = choose_encoder(request.headers.get("Accept", ""))
        return Response(encode(registry), headers={"Content-Type": content_type})

    return router
