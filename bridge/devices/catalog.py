"""Every model that the bridge knows."""

from bridge.devices.bar import model as bar
from bridge.devices.buk01 import model as buk01
from bridge.devices.buz import model as buz
from bridge.devices.modbus import model as modbus
from bridge.devices.ukt12 import model as ukt12
from bridge.devices.up8514 import model as up8514

MODELS = {package.MODEL.key: package.MODEL for package in (buk01, bar, buz, ukt12, up8514, modbus)}
