package scene

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"maps"
	"slices"

	"example.com/langevinlab/spec"
)

// Thumbnail writes a 400×300 PNG of a resolved spec's target and some samples of it, on a clear ground.
func Thumbnail(w io.Writer, s spec.Spec) error {
	picture, err := paint(s, nil, 260, image.Pt(400, 300))
	if err != nil {
		return err
	}
	small := image.NewPaletted(picture.Rect, commonColours(picture, 32))
	draw.Draw(small, small.Rect, picture, image.Point{}, draw.Src)
	return (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(w, small)
}

// commonColours picks a palette: again and again, the colour that is most used and worst served.
func commonColours(picture *image.RGBA, n int) color.Palette {
	counts := map[[4]uint8]int{}
	for pixel := range slices.Chunk(picture.Pix, 4) {
		counts[[4]uint8(pixel)]++
	}
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b [4]uint8) int {
		return cmp.Or(counts[b]-counts[a], slices.Compare(a[:], b[:]))
	})
	gaps := slices.Repeat([]int{1 << 20}, len(colours))
	var palette color.Palette
	for next := 0; len(palette) < min(n, len(colours)); {
		chosen, worst := colours[next], -1
		palette = append(palette, color.RGBA{chosen[0], chosen[1], chosen[2], chosen[3]})
		for i, c := range colours {
			gaps[i] = min(gaps[i], squaredGap(c, chosen))
			if harm := gaps[i] * counts[c]; harm > worst {
				next, worst = i, harm
			}
		}
	}
	return palette
}

func squaredGap(a, b [4]uint8) (sum int) {
	for i := range a {
		gap := int(a[i]) - int(b[i])
		sum += gap * gap
	}
	return sum
}
