//go:build !linux

package cli

func memoryRoom() int64 { return noLimit }
