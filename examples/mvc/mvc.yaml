# Model-View-Controller, after Figure 2 of Bogado, Gonnet and Leone. The paper gives no times: these
# are ours, in milliseconds.
#
#     relata simulate examples/mvc/mvc.yaml --events examples/mvc/mvc.events --stats
metamodel: arch

Architecture:
  name: mvc
  components:
    Controller:
      responsibilities:
        handleEvent: {time: 2, causes: [requestUpdate]}
        requestUpdate: {time: 1, causes: [changeData]}
    Model:
      responsibilities:
        changeData: {time: 5, causes: [display]}
    View:
      responsibilities:
        display: {time: 3}
