"""A term's memory is freed at a step-down, whatever was scraped before."""

import asyncio
import gc
import weakref
from types import SimpleNamespace

from harness.server import Server
from locates._core import Engine
from locates.config import load_config
from locates.server.clock import SystemClock
from locates.server.loading import load_setup
from locates.session import Acceptor, Troubles
from locates.web import Backend, LoopLag
from locates.web.metrics import Scraper


def test_the_scraper_keeps_nothing_of_an_ended_term(tmp_path):
    files = Server(tmp_path)
    setup = load_setup(load_config(files.config_file), files.env)
    host = SimpleNamespace(setup=setup, troubles=Troubles(), expiries={}, failure=None)
    engine = Engine(files.data_dir)
    host.backend = Backend(host, Acceptor(engine, setup, SystemClock(), lambda old: old.free()))
    scraper, acceptor = Scraper(host, LoopLag()), weakref.ref(host.backend.acceptor)
    assert b"locates_outcomes_total" in asyncio.run(scraper.scrape())

    host.backend = None
    engine.close()
    gc.collect()
    assert acceptor() is None
    assert b"locates_outcomes_total" not in asyncio.run(scraper.scrape())
