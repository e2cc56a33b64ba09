package engine

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"denrei/channels"
	"denrei/routing"
)

type metrics struct {
	engine      *Engine
	registry    *prometheus.Registry
	inputs      *prometheus.CounterVec
	sends       *prometheus.CounterVec
	escalations prometheus.Counter
	intake      prometheus.Histogram
}

var (
	messagesMetric  = prometheus.NewDesc("denrei_messages", "Stored messages that are no drill, by state.", []string{"state"}, nil)
	alarmsMetric    = prometheus.NewDesc("denrei_alarms", "Messages that need an operator, by alarm.", []string{"alarm"}, nil)
	channelMetric   = prometheus.NewDesc("denrei_channel_state", "1 for the state that a channel is in.", []string{"channel", "state"}, nil)
	peersMetric     = prometheus.NewDesc("denrei_peers", "Peers with evidence on a channel, by state.", []string{"channel", "state"}, nil)
	outboxMetric    = prometheus.NewDesc("denrei_outbox", "Sends that wait on a channel.", []string{"channel"}, nil)
	usedMetric      = prometheus.NewDesc("denrei_channel_used", "What a narrow channel has spent: airtime in the last hour, the rest today.", []string{"channel", "resource"}, nil)
	limitMetric     = prometheus.NewDesc("denrei_channel_limit", "The limit on that, where there is one.", []string{"channel", "resource"}, nil)
	faxesMetric     = prometheus.NewDesc("denrei_faxes_decoding", "Faxes that are stored and not yet decoded.", nil, nil)
	directoryMetric = prometheus.NewDesc("denrei_directory_refused", "1 while the directory on disk is bad, and an older one is in force.", nil, nil)
	processesMetric = prometheus.NewDesc("denrei_processes", "Processes that share the database, this one included.", nil, nil)
	differMetric    = prometheus.NewDesc("denrei_settings_differ", "1 while another process has a different directory, policy or list of channels.", nil, nil)
	storeMetric     = prometheus.NewDesc("denrei_store_failing", "1 while writes fail, as on a full disk.", nil, nil)
)

func newMetrics(e *Engine) *metrics {
	m := &metrics{
		engine: e, registry: prometheus.NewRegistry(),
		inputs:      prometheus.NewCounterVec(prometheus.CounterOpts{Name: "denrei_inputs_total", Help: "Inputs from the channels, by result."}, []string{"channel", "result"}),
		sends:       prometheus.NewCounterVec(prometheus.CounterOpts{Name: "denrei_sends_total", Help: "Sends, by outcome."}, []string{"channel", "outcome"}),
		escalations: prometheus.NewCounter(prometheus.CounterOpts{Name: "denrei_escalations_total", Help: "Escalations made or heard of."}),
		intake:      prometheus.NewHistogram(prometheus.HistogramOpts{Name: "denrei_intake_seconds", Help: "Time to read and store an input.", Buckets: prometheus.ExponentialBuckets(0.001, 4, 8)}),
	}
	m.registry.MustRegister(m, m.inputs, m.sends, m.escalations, m.intake, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Metrics returns what /metrics shows.
func (e *Engine) Metrics() prometheus.Gatherer { return e.metrics.registry }

// Describe implements prometheus.Collector.
func (m *metrics) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{messagesMetric, alarmsMetric, channelMetric, peersMetric, outboxMetric, usedMetric, limitMetric, faxesMetric, storeMetric, directoryMetric, processesMetric, differMetric} {
		out <- desc
	}
}

// Collect implements prometheus.Collector. The gauges are read from the store,
// so they are right after a restart.
func (m *metrics) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	status, err := m.engine.Status(ctx)
	if err != nil {
		out <- prometheus.NewInvalidMetric(messagesMetric, err)
		return
	}
	gauge := func(desc *prometheus.Desc, value int, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, float64(value), labels...)
	}
	oneIf := map[bool]int{true: 1}
	for _, state := range routing.States() {
		gauge(messagesMetric, status.Messages[state], string(state))
	}
	for alarm, count := range status.Alarms {
		gauge(alarmsMetric, count, string(alarm))
	}
	gauge(directoryMetric, oneIf[status.DirectoryFailure != nil])
	gauge(faxesMetric, status.Faxes)
	gauge(storeMetric, oneIf[status.StoreFailure != nil])
	cluster := m.engine.cluster
	gauge(processesMetric, len(cluster.members())+1)
	gauge(differMetric, oneIf[cluster != nil && cluster.differ.Load()])
	for _, c := range status.Channels {
		gauge(outboxMetric, c.Queued, c.Name)
		for _, u := range c.Usage {
			if gauge(usedMetric, int(u.Used), c.Name, string(u.Resource)); u.Limit != nil {
				gauge(limitMetric, int(*u.Limit), c.Name, string(u.Resource))
			}
		}
		peers := map[channels.State]int{}
		for _, p := range c.Peers {
			peers[p.State]++
		}
		for _, state := range []channels.State{channels.Up, channels.Degraded, channels.Down, channels.Unknown} {
			gauge(channelMetric, oneIf[c.State == state], c.Name, string(state))
			gauge(peersMetric, peers[state], c.Name, string(state))
		}
	}
}
