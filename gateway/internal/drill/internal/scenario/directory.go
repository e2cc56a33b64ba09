package scenario

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/base32"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"denrei/codecs/wire"
	"denrei/configs"
	"denrei/routing"
)

func (s *Scenario) readRegion(e entry, open Opener) {
	name := e.text()
	if name == "" {
		return
	}
	var err error
	profile, builtIn := configs.Region(name)
	if !builtIn {
		if profile, err = open(name); err != nil {
			e.fault("「%s」は組み込みの地域（%s）でも、読めるファイルでもありません", "%q is neither a built-in region (%s) nor a readable file", name, strings.Join(configs.Regions(), ", "))
			return
		}
	}
	if s.region, err = routing.ReadRegion(profile); err != nil {
		e.wrap(err)
	}
}

func (s *Scenario) readDirectory(e entry, open Opener) {
	var raw []byte
	var err error
	if e.is(yaml.ScalarNode) {
		raw, err = open(e.text())
	} else {
		raw = asCSV(s.generate(e))
	}
	if err == nil && len(*e.faults) == 0 {
		s.directory, err = routing.ReadDirectory(raw, s.region)
	}
	if err != nil {
		e.wrap(err)
	}
	if len(*e.faults) > 0 {
		return
	}
	if s.bodies = s.directory.Bodies(); len(s.bodies) > mostBodies {
		e.fault("%s 機関までです", "it may have at most %s bodies", strconv.Itoa(mostBodies))
		return
	}
	row := map[string]int{}
	for i, body := range s.bodies {
		row[body.ID] = i
	}
	for _, body := range s.bodies {
		var above []int
		for _, id := range append(s.directory.Above(body.ID), body.Municipality) {
			if id != "" {
				above = append(above, row[id])
			}
		}
		s.above = append(s.above, above)
	}
}

// generate deals each kind's bodies out among those of the kind above, in turn.
func (s *Scenario) generate(e entry) (bodies []routing.Body) {
	ids := map[string][]string{}
	for _, item := range e.list(mostEntries) {
		item.keys("kind", "count", "name", "under", "standin")
		kind, under, count := item.need("kind").text(), item.get("under").text(), item.need("count").count(1, 1, mostBodies)
		name, parents, standsIn := cmp.Or(item.get("name").text(), kind), ids[under], item.get("standin").flag()
		if _, err := routing.ReadDirectory(asCSV([]routing.Body{{ID: "a", Name: "a", Kind: kind}}), s.region); err != nil && kind != "" {
			item.get("kind").fault("区分「%s」はこの地域にありません", "the kind %q is not in this region", kind)
		}
		if under != "" && len(parents) == 0 {
			item.get("under").fault("区分「%s」を先に書きます", "the kind %q must be listed above", under)
		}
		if len(bodies)+count > mostBodies {
			item.get("count").fault("合わせて %s 機関までです", "there may be at most %s bodies in all", strconv.Itoa(mostBodies))
			break
		}
		first := len(ids[kind]) + 1
		for i := range count {
			number := strconv.Itoa(first + i)
			body := routing.Body{ID: kind + "-" + number, Name: name + number, Kind: kind, Email: []string{"office@body" + strconv.Itoa(len(bodies)) + ".example"}}
			if len(parents) > 0 {
				body.Parent = parents[i%len(parents)]
			}
			if standsIn && count > 1 {
				body.Standin = kind + "-" + strconv.Itoa(first+(i+1)%count)
			}
			if count == 1 && first == 1 {
				body.Name = name
			}
			bodies, ids[kind] = append(bodies, body), append(ids[kind], body.ID)
		}
	}
	return bodies
}

func asCSV(bodies []routing.Body) []byte {
	records := [][]string{{"id", "name", "kind", "parent", "municipality", "standin", "email", "key"}}
	for _, b := range bodies {
		key := ""
		if b.HasGateway() {
			key = b.Key.String()
		}
		records = append(records, []string{b.ID, b.Name, b.Kind, b.Parent, b.Municipality, b.Standin, strings.Join(b.Email, ";"), key})
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(records) // a buffer takes every write
	return out.Bytes()
}

// keyOf is a key that anyone can derive. A frame's bytes name its transfer, so random keys would make runs differ.
func keyOf(id string) (wire.PrivateKey, error) {
	secret := sha256.Sum256([]byte("drill " + id))
	sum := sha256.Sum256(secret[:])
	return wire.ParsePrivateKey("dsecret1" + base32.StdEncoding.WithPadding(base32.NoPadding).EncodeToString(slices.Concat(secret[:], sum[:3])))
}
