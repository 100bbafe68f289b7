package interp

// Models is every model, by name.
var Models = models
