package gateway

import (
	"errors"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/routing"
)

func (g *Gateway) formIDs() (ids []string) {
	for _, f := range g.site.Region.Forms() {
		ids = append(ids, f.ID)
	}
	return ids
}

func (g *Gateway) noForm(id string) error {
	return message.Phrasef("様式「%[1]s」はこの地域にありません", "this region has no form %[1]q (it has %[2]s)", id, strings.Join(g.formIDs(), ", "))
}

func (g *Gateway) checkRoutes() (err error) {
	for _, flaw := range g.site.Region.Flaws(g.site.Directory) {
		err = errors.Join(err, flaw)
	}
	return err
}

// Plan returns the first addressees of a message from a body, its copies, and who comes after.
// If to is given, it is the way by which the region lets a request reach that body.
func (g *Gateway) Plan(from, to string, m routing.Matter) (plan routing.Plan, onward []string, err error) {
	region, directory := g.site.Region, g.site.Directory
	sender, target := directory.Find(from), directory.Find(to)
	_, knownPhase := region.Phase(m.Phase)
	switch {
	case sender == nil:
		err = message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", from)
	case target == nil && to != "":
		err = message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", to)
	case m.Form != "" && region.Forms().Find(m.Form) == nil:
		err = g.noForm(m.Form)
	case m.Topic != "" && !slices.Contains(region.Topics(), m.Topic):
		err = message.Phrasef("話題「%[1]s」はこの地域にありません", "this region has no topic %[1]q (it has %[2]s)", m.Topic, strings.Join(region.Topics(), ", "))
	case !knownPhase:
		err = region.NoPhase(m.Phase)
	case target == nil:
		plan = region.Plan(directory, sender, m)
		if !plan.Group {
			onward = region.Chain(directory, directory.Body(plan.To[0]), m)
		}
	default:
		path := region.Path(directory, sender, target, m)
		if len(path) == 0 {
			return plan, nil, message.Phrasef("この地域の取り決めでは、%[1]sへの道筋がありません", "this region permits no way to %[2]s", target.Name, target.ID)
		}
		plan, onward = routing.Plan{To: path[:1:1], Why: message.Phrase{JA: "この地域で認められた最短の道筋です", EN: "it is the shortest way that this region permits"}}, path[1:]
	}
	return plan, onward, err
}
