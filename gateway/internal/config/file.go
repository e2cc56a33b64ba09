package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"denrei/codecs/message"
	"denrei/codecs/text"
)

const maxSettingsBytes = 1 << 20

// file is the settings file, and the faults found so far.
type file struct {
	path   string
	root   *yaml.Node
	faults []string
}

func readFile(path string) (*file, error) {
	raw, err := readBounded(path, maxSettingsBytes)
	if err != nil {
		return nil, err
	}
	decoded, _ := text.Decode(raw, "")
	var document yaml.Node
	isJSON := strings.HasPrefix(strings.TrimSpace(decoded), "{")
	// These look like indentation. YAML would take the space for part of a key, and refuse the tab obscurely.
	for i, line := range strings.Split(decoded, "\n") {
		if rest := strings.TrimLeft(line, " "); strings.TrimSpace(line) != "" && (strings.HasPrefix(rest, "　") || !isJSON && rest[0] == '\t') {
			return nil, fmt.Errorf("%s: line %d: %w", path, i+1, message.Phrase{JA: "字下げは半角の空白で書きます", EN: "indent with plain spaces, not tabs or full-width ones"})
		}
	}
	if err := yaml.Unmarshal([]byte(decoded), &document); err != nil {
		return nil, fmt.Errorf("%s: %s", path, strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if len(document.Content) == 0 {
		return nil, fmt.Errorf("%s: %w", path, message.Phrase{JA: "空です。node・region・directory が必要です", EN: "it is empty; node, region and directory are required"})
	}
	return &file{path: path, root: document.Content[0]}, nil
}

func (f *file) err() error {
	if len(f.faults) == 0 {
		return nil
	}
	return errors.New(strings.Join(f.faults, "\n"))
}

// resolve makes a path relative to the settings file.
func (f *file) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(f.path), path)
}

// fault records what is wrong with the setting at a dotted key.
func (f *file) fault(key, ja, en string, args ...string) {
	f.wrap(key, message.Phrasef(ja, en, args...))
}

func (f *file) wrap(key string, err error) {
	node, line := f.root, f.root.Line
	for name := range strings.SplitSeq(key, ".") {
		found := false
		if i, err := strconv.Atoi(name); err == nil && node.Kind == yaml.SequenceNode && i < len(node.Content) {
			node, line = node.Content[i], node.Content[i].Line
			continue
		}
		for k, v := range pairs(node) {
			if k.Value == name {
				node, line, found = v, k.Line, true
			}
		}
		if !found {
			break
		}
	}
	f.faults = append(f.faults, fmt.Sprintf("%s: line %d: %s: %v", f.path, line, key, err))
}

// faultsIn records the faults of another file, one to a line.
func (f *file) faultsIn(path string, err error) {
	for line := range strings.SplitSeq(strings.TrimPrefix(err.Error(), "yaml: unmarshal errors:\n"), "\n") {
		f.faults = append(f.faults, path+": "+strings.TrimSpace(line))
	}
}

// pairs walks a mapping's keys and values.
func pairs(node *yaml.Node) func(func(key, value *yaml.Node) bool) {
	return func(yield func(key, value *yaml.Node) bool) {
		if node.Kind == yaml.AliasNode {
			node = node.Alias
		}
		for i := 0; node.Kind == yaml.MappingNode && i+1 < len(node.Content); i += 2 {
			if !yield(node.Content[i], node.Content[i+1]) {
				return
			}
		}
	}
}

// decode fills in target and refuses unknown keys, which yaml.Node.Decode would ignore.
func decode[T any](f *file, node *yaml.Node, target *T) {
	f.checkKeys(node, reflect.TypeFor[T]())
	if err := node.Decode(target); err != nil {
		f.faultsIn(f.path, plainer(err))
	}
}

// plainer rewords yaml's complaints, which name Go types and quote the value: it might be a password.
func plainer(err error) error {
	typed, ok := errors.AsType[*yaml.TypeError](err)
	if !ok {
		return err
	}
	lines := make([]string, len(typed.Errors))
	for i, complaint := range typed.Errors {
		lines[i] = complaint
		if place, _, isMismatch := strings.Cut(complaint, "cannot unmarshal"); isMismatch {
			lines[i] = place + message.Phrase{JA: "値の形が違います", EN: "the value has the wrong shape"}.String()
		}
	}
	return errors.New(strings.Join(lines, "\n"))
}

func (f *file) checkKeys(node *yaml.Node, t reflect.Type) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	for i := 0; t.Kind() == reflect.Slice && node.Kind == yaml.SequenceNode && i < len(node.Content); i++ {
		f.checkKeys(node.Content[i], t.Elem())
	}
	if t.Kind() != reflect.Struct && t.Kind() != reflect.Map {
		return
	}
	known := keysOf(t)
	for key, value := range pairs(node) {
		switch inner, isKnown := known[key.Value]; {
		case t.Kind() == reflect.Map:
			f.checkKeys(value, t.Elem())
		case isKnown:
			f.checkKeys(value, inner)
		case key.Tag == "!!merge":
			f.checkKeys(value, t)
		default:
			f.faults = append(f.faults, fmt.Sprintf("%s: line %d: %v", f.path, key.Line, message.Phrasef(
				"「%[1]s」という設定はありません", "unknown key %[1]q (known here: %[2]s)", key.Value, strings.Join(slices.Sorted(maps.Keys(known)), ", "))))
		}
	}
}

func keysOf(t reflect.Type) map[string]reflect.Type {
	keys := map[string]reflect.Type{}
	if t.Kind() != reflect.Struct {
		return keys
	}
	for field := range t.Fields() {
		if name, option, _ := strings.Cut(field.Tag.Get("yaml"), ","); option == "inline" {
			maps.Copy(keys, keysOf(field.Type))
		} else if name != "" {
			keys[name] = field.Type
		}
	}
	return keys
}

// listenAddress completes a bare port with the loopback address, so that
// nothing listens to the network unless it was asked to.
func (f *file) listenAddress(key, written string) string {
	host, port, err := net.SplitHostPort(written)
	if err != nil {
		host, port = "", written
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		f.fault(key, "「%s」は 127.0.0.1:8080 のような形ではありません", "%q is not an address such as 127.0.0.1:8080", written)
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port)
}

func isLoopback(host string) bool {
	ip := net.ParseIP(host)
	return host == "localhost" || ip != nil && ip.IsLoopback()
}

// fresh returns the same file with no faults, for a check made after loading.
func (f *file) fresh() *file { return &file{path: f.path, root: f.root} }
