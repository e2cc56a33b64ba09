package routing

// Kinds lists the ids of the region's kinds of body, in the profile's order.
func (r *Region) Kinds() []string { return r.kindIDs() }
