"""Every model that the bridge knows."""

from importlib import import_module

from bridge.devices.bar import driver as bar
from bridge.devices.buk01 import driver as buk01
from bridge.devices.buz import driver as buz
from bridge.devices.ukt12 import driver as ukt12
from bridge.devices.up8514 import driver as up8514

MODELS = {package.MODEL.key: package.MODEL for package in (buk01, bar, buz, ukt12, up8514)}
WORKLOADS = {key: import_module(f"bridge.devices.{key}.workload").workload for key in MODELS}
