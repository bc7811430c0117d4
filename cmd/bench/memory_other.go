//go:build !unix

package main

import "os"

const knowsPeakMemory = false

func peakMemory(*os.ProcessState) float64 { return 0 }
