from bridge.orders.dispatcher import Dispatcher as Commands

__all__ = ["Commands"]
