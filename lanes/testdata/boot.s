# A boot sector that runs generated code with no operating system, for TestAVX512InBochs.
#
# It loads the next SECTORS sectors of the disk at 1 MiB. They start with a list of calls: the address
# of some code, the address of its frame, and the address and length of its results. A zero ends the
# list. Results go to the parallel port.

	.intel_syntax noprefix
	.code16
	.globl _start
_start:
	cli
	xor	ax, ax
	mov	ds, ax
	mov	es, ax
	in	al, 0x92		# reach memory above 1 MiB
	or	al, 2
	out	0x92, al

	mov	di, 0x1000		# page tables that map the first 64 MiB to themselves
	mov	cx, 0x3000
	xor	al, al
	rep stosb
	mov	word ptr [0x1000], 0x2003
	mov	word ptr [0x2000], 0x3003
	mov	di, 0x3000
	mov	eax, 0x83
1:	mov	[di], eax
	add	eax, 0x200000
	add	di, 8
	cmp	di, 0x3100
	jne	1b

	mov	eax, 0x40620		# PAE, SSE and XSAVE
	mov	cr4, eax
	mov	eax, 0x1000
	mov	cr3, eax
	mov	ecx, 0xC0000080		# long mode
	rdmsr
	or	ax, 0x100
	wrmsr
	lgdt	[descriptors]
	mov	eax, 0x80000033
	mov	cr0, eax
	ljmp	8, offset long_mode

	.code64
long_mode:
	mov	esp, 0x7C00
	xor	ecx, ecx		# allow the state of AVX and AVX-512
	xor	edx, edx
	mov	eax, 0xE7
	xsetbv

	mov	edi, 0x100000
	mov	ebx, 1
next_sector:
	mov	dx, 0x1F2		# ATA: one sector, its number in three bytes, the drive, "read"
	mov	rax, 0x20E000000001
	imul	rcx, rbx, 0x100
	or	rax, rcx
1:	out	dx, al
	inc	edx
	shr	rax, 8
	jnz	1b
	dec	edx
1:	in	al, dx			# wait for data
	and	al, 0x88
	cmp	al, 0x08
	jne	1b
	mov	dx, 0x1F0
	mov	ecx, 256
	rep insw
	inc	ebx
	cmp	ebx, SECTORS
	jbe	next_sector

	mov	ebp, 0x100000
next_call:
	mov	rcx, [rbp]
	jrcxz	finish
	mov	rax, [rbp + 8]
	call	rcx
	mov	rsi, [rbp + 16]
	mov	rcx, [rbp + 24]
	mov	dx, 0x378
1:	lodsb				# a byte, and then a pulse to print it
	out	dx, al
	add	dx, 2
	mov	al, 0x0D
	out	dx, al
	mov	al, 0x0C
	out	dx, al
	sub	dx, 2
	loop	1b
	add	rbp, 32
	jmp	next_call

finish:
	mov	esi, offset shutdown
	mov	ecx, 8
	mov	dx, 0x8900
	rep outsb
	hlt

shutdown:
	.ascii	"Shutdown"
descriptors:
	.word	15
	.long	descriptors
	.word	0
	.quad	0x00209A0000000000	# 64-bit code

	.org	510
	.word	0xAA55
