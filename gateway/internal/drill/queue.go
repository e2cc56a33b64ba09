package drill

import "time"

// queue gives back the earliest first and, of two at one moment, the one that was put first.
type queue[T any] struct {
	heap []timed[T]
	puts uint64
}

type timed[T any] struct {
	at    time.Duration
	order uint64
	value T
}

func (a *timed[T]) before(b *timed[T]) bool { return a.at < b.at || a.at == b.at && a.order < b.order }

func (q *queue[T]) put(at time.Duration, value T) {
	q.puts++
	q.heap = append(q.heap, timed[T]{at, q.puts, value})
	for i := len(q.heap) - 1; i > 0 && q.heap[i].before(&q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.heap[i], q.heap[(i-1)/2] = q.heap[(i-1)/2], q.heap[i]
	}
}

func (q *queue[T]) take() (at time.Duration, value T) {
	first, last := q.heap[0], len(q.heap)-1
	q.heap[0], q.heap[last] = q.heap[last], timed[T]{}
	q.heap = q.heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q.heap[child+1].before(&q.heap[child]) {
			child++
		}
		if !q.heap[child].before(&q.heap[i]) {
			break
		}
		q.heap[i], q.heap[child] = q.heap[child], q.heap[i]
	}
	return first.at, first.value
}
