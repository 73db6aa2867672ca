// One image alone, to find out whether it can be drawn.
#image(bytes(json(bytes(sys.inputs.images)).first()), width: 40mm)
