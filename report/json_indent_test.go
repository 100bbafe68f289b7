package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/text/printable"
)

func TestJSONIsLaidOutAsByTheStandardLibrary(t *testing.T) {
	text := rapid.StringOf(rapid.RuneFrom([]rune("a\"\\{}[],: \n\x7f\u0085é\u202e\U000e0001")))
	rapid.Check(t, func(t *rapid.T) {
		doc := rapid.MapOf(text, rapid.SliceOf(rapid.MapOf(text, text))).Draw(t, "doc")
		var got, want bytes.Buffer
		var back map[string][]map[string]string
		if err := encodeJSON(&got, doc); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal(got.Bytes(), &back); err != nil || !reflect.DeepEqual(back, doc) {
			t.Fatalf("%s reads back as %q: %v", &got, back, err)
		}
		if err := json.Indent(&want, got.Bytes(), "", "  "); err != nil || got.String() != want.String() {
			t.Fatalf("got %s, want %s: %v", &got, &want, err)
		}
		if strings.ContainsFunc(got.String(), func(r rune) bool { return r != '\n' && printable.Hidden(r) }) {
			t.Fatalf("%q has a hidden character", &got)
		}
	})
}

func TestStreamedJSONIsThatOfTheWholeDocument(t *testing.T) {
	type run struct {
		Note  string   `json:"note"`
		Items []string `json:"items"`
	}
	rapid.Check(t, func(t *rapid.T) {
		const perList, lookAlike = 3, `"items":[]`
		items := rapid.SliceOfN(rapid.SampledFrom([]string{"", "a", lookAlike}), 0, 10).Draw(t, "items")
		frame, whole := []run{}, []run{}
		for some := range slices.Chunk(items, perList) {
			frame, whole = append(frame, run{lookAlike, []string{}}), append(whole, run{lookAlike, some})
		}
		var got, want bytes.Buffer
		if err := errors.Join(streamJSON(&got, frame, "items", slices.Values(items), perList), encodeJSON(&want, whole)); err != nil || got.String() != want.String() {
			t.Fatalf("got %s, want %s: %v", &got, &want, err)
		}
	})
}
