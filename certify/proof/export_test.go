package proof

import (
	"os"
	"strconv"
	"testing"
)

// Campaign returns the number of random cases that a test tries: quick, unless CERTIFY_CAMPAIGN says otherwise.
func Campaign(t *testing.T, quick int) int {
	t.Helper()
	text := os.Getenv("CERTIFY_CAMPAIGN")
	if text == "" {
		return quick
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		t.Fatalf("CERTIFY_CAMPAIGN must be a positive count, not %q", text)
	}
	return n
}
