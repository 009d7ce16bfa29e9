"""Site keys of the MQTT publisher."""

from pydantic import Field

from ccgd.adapters.settings import Port, Settings


class MqttSettings(Settings):
    host: str = Field(description="The broker's address")
    port: Port = Field(1883, description="TCP port")
