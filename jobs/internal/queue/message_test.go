package queue

import (
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/langevinlab/sampler"
)

// A carry may hold any bytes, newlines too. Its absence means that the shard is finished.
var carries = rapid.OneOf(rapid.Just[[]byte](nil), rapid.SliceOfN(rapid.ByteRange(0, 16), 1, 50))

func TestAnOrderArrivesExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := Order{Run: "id", Spec: []byte(`{"title":"two\nlines"}`), Shard: sampler.Shard{
			Task:  sampler.Task{H: rapid.Float64Range(0, 10).Draw(t, "h"), Trajectories: rapid.Int64().Draw(t, "trajectories")},
			Index: rapid.Int64().Draw(t, "index"), Carry: carries.Draw(t, "carry"),
		}}
		data, err := want.encode()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := decodeOrder(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestAnAnswerArrivesExactlyAndACutOneIsRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := Answer{
			Summary: sampler.Summary{Steps: 10, Value: sampler.Moments{N: 1, Mean: rapid.Float64().Draw(t, "mean")}},
			Carry:   carries.Draw(t, "carry"), Took: time.Second, Failure: rapid.String().Draw(t, "failure"),
		}
		data, err := want.encode()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := decodeAnswer(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v", got, err)
		}
		if _, err := decodeAnswer(data[:rapid.IntRange(0, len(data)-len(want.Carry)-1).Draw(t, "cut")]); err == nil {
			t.Fatal("an answer without the end of its summary was read")
		}
	})
}
