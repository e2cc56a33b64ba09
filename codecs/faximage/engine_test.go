package faximage

import (
	"os"
	"testing"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

func TestUnderAMemoryCapTheEngineIsNotCompiled(t *testing.T) {
	begun, kept := engineBegun.Swap(false), engineFolder.Load()
	t.Cleanup(func() {
		engineBegun.Store(begun)
		engineFolder.Store(kept)
		memoryCap = memlimit.FromCgroup
	})
	folder := t.TempDir()
	KeepEngineIn(folder)
	memoryCap = func() (uint64, error) { return 256 << 20, nil }
	_, err := DecodePage(t.Context(), []byte("%PDF-1.4\n"), 0)
	refused(t, err, "denrei doctor")
	if engineBegun.Load() {
		t.Error("it began to compile")
	}
	if err := os.WriteFile(keptMark(folder), nil, 0o600); err != nil || !isKept() {
		t.Errorf("what another process has kept is not found: %v", err)
	}
}
