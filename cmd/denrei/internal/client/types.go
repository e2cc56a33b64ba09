package client

import (
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/routing"
)

// Submission is a new message.
type Submission struct {
	Text     string         `json:"text"`
	Form     string         `json:"form,omitempty"`
	Fields   message.Fields `json:"fields,omitempty"`
	Subject  string         `json:"subject"`
	To       []string       `json:"to,omitempty"`
	Priority string         `json:"priority"`
	Drill    bool           `json:"drill"`
	From     string         `json:"from,omitempty"`
	Topic    string         `json:"topic,omitempty"`
	Group    []string       `json:"group,omitempty"`
	Ask      []string       `json:"ask,omitempty"`
	Corrects string         `json:"corrects,omitempty"`
}

// Response is a 了解, 応諾, 不可 or 済.
type Response struct {
	Response message.Response `json:"response"`
	Speaker
	Items []Item `json:"items,omitempty"`
}

// Speaker is who does something to a message, and their remark.
type Speaker struct {
	Body   string `json:"body"`
	Person string `json:"person"`
	Note   string `json:"note"`
}

// Item is part of an acceptance.
type Item struct {
	Item     int     `json:"item"`
	Quantity *uint64 `json:"quantity"`
}

// Handover hands a message on.
type Handover struct {
	Speaker
	To []string `json:"to,omitempty"`
}

// Ping asks for a link to be tested.
type Ping struct {
	Peer    string  `json:"peer"`
	Seconds float64 `json:"seconds"`
}

// Export asks for what a runner is to take.
type Export struct {
	Peer   string `json:"peer"`
	Sheets bool   `json:"sheets"`
}

// Nothing is an empty request.
type Nothing struct{}

func (Submission) isRequest() {}
func (Export) isRequest()     {}
func (Handover) isRequest()   {}
func (Ping) isRequest()       {}
func (Nothing) isRequest()    {}
func (Response) isRequest()   {}

// Message is the part of the API's message that the commands show.
type Message struct {
	ID          string               `json:"id"`
	Title       string               `json:"title"`
	FromName    string               `json:"from_name"`
	To          []string             `json:"to"`
	Text        string               `json:"text"`
	Priority    message.Priority     `json:"priority"`
	Drill       bool                 `json:"drill"`
	State       routing.State        `json:"state"`
	Alarm       routing.Alarm        `json:"alarm"`
	Via         string               `json:"via"`
	ReportedAt  time.Time            `json:"reported_at"`
	ReceivedAt  time.Time            `json:"received_at"`
	Deadline    time.Time            `json:"deadline"`
	Attachments []message.Attachment `json:"attachments"`
	Suggestion  string               `json:"suggestion"`
	Pending     []int                `json:"attachments_pending"`
	Holders     []Holder             `json:"holders"`
	More        []Message            `json:"more"`
	Cancelled   bool                 `json:"cancelled"`
	Group       bool                 `json:"group"`
	EnteredBy   *message.Proxy       `json:"entered_by"`
	Request     *struct {
		Result routing.Result `json:"result"`
		Needs  []struct {
			Shown string `json:"shown"`
		} `json:"needs"`
		Waiting []Holder `json:"waiting"`
	} `json:"request"`
	Lines []struct {
		Label   string `json:"label"`
		Value   string `json:"value"`
		Trouble bool   `json:"trouble"`
	} `json:"lines"`
	Problems []struct {
		Message   string `json:"message"`
		MessageEN string `json:"message_en"`
	} `json:"problems"`
}

// Holder is a body that has been given a message.
type Holder struct {
	Name         string    `json:"name"`
	Role         string    `json:"role"`
	Awaited      bool      `json:"awaited"`
	Taken        bool      `json:"taken"`
	Stored       bool      `json:"stored"`
	Partial      bool      `json:"partial"`
	Unreachable  bool      `json:"unreachable"`
	Acknowledged *Response `json:"acknowledged"`
	Answered     *Response `json:"answered"`
}

// Page is a list of messages.
type Page struct {
	Messages []Message `json:"messages"`
}

// Health is a state, with since when and why.
type Health struct {
	State    channels.State `json:"state"`
	Since    time.Time      `json:"since"`
	Reason   string         `json:"reason"`
	ReasonEN string         `json:"reason_en"`
}

// Status is a gateway at a glance.
type Status struct {
	Node             string                `json:"node"`
	Name             string                `json:"name"`
	Messages         map[routing.State]int `json:"messages"`
	Alarms           map[routing.Alarm]int `json:"alarms"`
	DirectoryFailure string                `json:"directory_failure"`
	Incidents        []Incident            `json:"incidents"`
	Drill            struct {
		Alarms map[routing.Alarm]int `json:"alarms"`
	} `json:"drill"`
	StoreFailure string `json:"store_failure"`
	Channels     []struct {
		Name string `json:"name"`
		Type string `json:"type"`
		Health
		Queued int `json:"queued"`
		Peers  []struct {
			Name string `json:"name"`
			Health
		} `json:"peers"`
		Usage []struct {
			Resource channels.Resource `json:"resource"`
			Used     int64             `json:"used"`
			Limit    int64             `json:"limit"`
		} `json:"usage"`
	} `json:"channels"`
	Faxes    int       `json:"faxes_decoding"`
	Gateways []Gateway `json:"gateways"`
}

// Gateway is what another gateway says of its channels.
type Gateway struct {
	Name     string    `json:"name"`
	At       time.Time `json:"at"`
	Channels []struct {
		Name  string         `json:"name"`
		State channels.State `json:"state"`
	} `json:"channels"`
}

// Pong is how a Ping went.
type Pong struct {
	Reached  bool    `json:"reached"`
	Seconds  float64 `json:"seconds"`
	Reason   string  `json:"reason"`
	ReasonEN string  `json:"reason_en"`
	Gateway  Gateway `json:"gateway"`
}
