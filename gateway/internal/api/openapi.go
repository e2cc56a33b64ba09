package api

import _ "embed" // for the description

//go:embed openapi.yaml
var description []byte

func describe(c call) error {
	c.w.Header().Set("Content-Type", "application/yaml")
	_, _ = c.w.Write(description) // a client that has gone cannot be told
	return nil
}
