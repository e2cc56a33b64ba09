package main

import (
	"fmt"
	"sync"
	"time"

	"denrei/codecs/message"
	"denrei/gateway"
)

// ticking runs work, and says on standard error every two seconds how far it has come. Quick work says nothing.
func ticking[T any](a *app, work func(gateway.Progress) (T, error)) (T, error) {
	var mu sync.Mutex
	var stage message.Phrase
	var done, total int64
	started, ticker, ended := time.Now(), time.NewTicker(2*time.Second), make(chan struct{})
	var telling sync.WaitGroup
	telling.Go(func() {
		for {
			select {
			case <-ended:
				return
			case <-ticker.C:
			}
			mu.Lock()
			line := fmt.Sprintf("[%s] %s", time.Since(started).Round(time.Second), stage)
			if total > 0 {
				line += fmt.Sprintf(" %d%%", 100*done/total)
			}
			mu.Unlock()
			_, _ = fmt.Fprintln(a.stderr, line)
		}
	})
	defer func() {
		ticker.Stop()
		close(ended)
		telling.Wait()
	}()
	return work(func(now message.Phrase, soFar, of int64) {
		mu.Lock()
		defer mu.Unlock()
		stage, done, total = now, soFar, of
	})
}
