package store

import (
	"encoding/binary"
	"errors"
	"math"
)

var errDamagedPoints = errors.New("its points are damaged")

// encodePoints writes, for each level, its number of points and their number of coordinates as
// uint32, then the coordinates as float64. All are little-endian.
func encodePoints(levels [][][]float64) []byte {
	room := 0
	for _, points := range levels {
		if room += 8; len(points) > 0 {
			room += 8 * len(points) * len(points[0])
		}
	}
	data := make([]byte, 0, room)
	for _, points := range levels {
		size := 0
		if len(points) > 0 {
			size = len(points[0])
		}
		data = binary.LittleEndian.AppendUint32(data, uint32(len(points)))
		data = binary.LittleEndian.AppendUint32(data, uint32(size))
		for _, point := range points {
			for _, x := range point {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
			}
		}
	}
	return data
}

func decodePoints(data []byte) (levels [][][]float64, err error) {
	for len(data) > 0 {
		if len(data) < 8 {
			return nil, errDamagedPoints
		}
		count, size := uint64(binary.LittleEndian.Uint32(data)), uint64(binary.LittleEndian.Uint32(data[4:]))
		data = data[8:]
		if count*max(size, 1) > uint64(len(data)/8) {
			return nil, errDamagedPoints
		}
		values := make([]float64, count*size)
		for i := range values {
			values[i], data = math.Float64frombits(binary.LittleEndian.Uint64(data)), data[8:]
		}
		var points [][]float64
		for range count {
			points, values = append(points, values[:size:size]), values[size:]
		}
		levels = append(levels, points)
	}
	return levels, nil
}
