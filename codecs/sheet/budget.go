package sheet

import "cmp"

// The limits on one file. They bound the work, and so the time, without a clock.
const (
	maxUnzipped = 16 << 20 // of the parts that are read; pictures are not
	maxText     = 4 << 20  // a shared string may be used any number of times
	maxCells    = 200_000  // with something in them
	maxSteps    = 4 << 20  // cells visited for merges, shapes and controls
)

// budget holds what reading one file has used, and the first failure. After
// that nothing more is granted, so loops end and the caller checks once.
type budget struct {
	unzipped, text, cells, steps int
	err                          error
}

func (b *budget) fail(err error) { b.err = cmp.Or(b.err, err) }

func (b *budget) spend(used *int, n, limit int) bool {
	if *used += n; *used > limit {
		b.fail(errTooLarge)
	}
	return b.err == nil
}

func (b *budget) spendText(n int) bool  { return b.spend(&b.text, n, maxText) }
func (b *budget) spendSteps(n int) bool { return b.spend(&b.steps, n, maxSteps) }
func (b *budget) spendCell() bool       { return b.spend(&b.cells, 1, maxCells) }
