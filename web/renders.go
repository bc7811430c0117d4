package web

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"golang.org/x/sync/singleflight"
)

// renderCache keeps files that are slow to make, so that a class asking for one costs one rendering.
type renderCache struct {
	turns    chan struct{} // holds a token for each rendering under way
	wait     time.Duration
	inFlight singleflight.Group

	mu             sync.Mutex
	files          *simplelru.LRU[string, []byte]
	size, capacity int // in bytes
}

func newRenderCache(capacity, atOnce int, wait time.Duration) *renderCache {
	files, _ := simplelru.NewLRU[string, []byte](math.MaxInt, nil) // fails only for a size below 1
	return &renderCache{turns: make(chan struct{}, atOnce), wait: wait, files: files, capacity: capacity}
}

// once returns what render writes, which the key must determine. The bytes are shared: read only.
func (c *renderCache) once(ctx context.Context, key string, render func(io.Writer) error) ([]byte, error) {
	for {
		file, err, shared := c.inFlight.Do(key, func() (any, error) { return c.load(ctx, key, render) })
		if shared && errors.Is(err, context.Canceled) && ctx.Err() == nil {
			continue // the request that was rendering for all was abandoned; this one still wants the file
		}
		if err != nil {
			return nil, err
		}
		return file.([]byte), nil
	}
}

func (c *renderCache) load(ctx context.Context, key string, render func(io.Writer) error) ([]byte, error) {
	if file, ok := c.get(key); ok {
		return file, nil
	}
	select {
	case c.turns <- struct{}{}:
		defer func() { <-c.turns }()
	case <-time.After(c.wait):
		return nil, tooMany("the server is busy drawing for others: try again in a few seconds", 5*time.Second)
	case <-ctx.Done():
		return nil, ctx.Err()
	}

	var buffer bytes.Buffer
	if err := render(&buffer); err != nil {
		return nil, err
	}
	file := bytes.Clone(buffer.Bytes()) // without the buffer's spare capacity
	c.add(key, file)
	return file, nil
}

func (c *renderCache) get(key string) ([]byte, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.files.Get(key)
}

func (c *renderCache) add(key string, file []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.files.Add(key, file)
	c.size += len(key) + len(file)
	for c.size > c.capacity {
		oldKey, oldFile, _ := c.files.RemoveOldest()
		c.size -= len(oldKey) + len(oldFile)
	}
}
