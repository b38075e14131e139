"""An ExecID is used once, over all sessions, versions and days."""

from simulation.checks.transcript import Fields
from simulation.violation import Rule, require


class ExecIds:
    def __init__(self) -> None:
        self._used: set[str] = set()

    def add(self, message: Fields) -> None:
        """Takes each reply once. Only a FIX 4.4 rejection may have 17=0."""
        exec_id = message.get(17)
        if exec_id and (message[8], message.get(150), exec_id) != ("FIX.4.4", "8", "0"):
            require(exec_id not in self._used, Rule.IDS, "ExecID", message)
            self._used.add(exec_id)
