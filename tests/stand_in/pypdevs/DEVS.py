"""The stand-in's models and ports."""


class Port:
    def __init__(self, host):
        self.host_DEVS, self.outline = host, []


class BaseDEVS:
    def __init__(self, name):
        self.name, self.parent = name, None

    def addInPort(self, name):
        return Port(self)

    addOutPort = addInPort


class AtomicDEVS(BaseDEVS):
    time_last, elapsed = (0.0, 0), 0.0


class CoupledDEVS(BaseDEVS):
    def addSubModel(self, model):
        model.parent = self
        return model

    def connectPorts(self, source, target):
        assert source.host_DEVS is not target.host_DEVS
        assert all(self in (port.host_DEVS, port.host_DEVS.parent) for port in (source, target))
        source.outline.append(target)
