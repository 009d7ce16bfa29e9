"""Site keys of the console."""

from pydantic import Field

from ccgd.adapters.settings import Port, Settings


class ConsoleSettings(Settings):
    host: str = Field("127.0.0.1", description="Address to listen on")
    port: Port = Field(8080, description="TCP port")
