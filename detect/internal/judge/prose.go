// Package judge tells what a generator made from what a person wrote: a key
// from a placeholder, a value from a name, and a name that promises a secret
// from one that does not.
package judge

import (
	"math"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// letterPairs holds, for each letter and then for the start of a word, what it
// costs in bits to go on with each letter or to end the word. The figures are
// rounded from counts of the words in English program text.
const letterPairs = "" +
	"754587585973439593436777685" + // a
	"365536784583774794474889593" +
	"375637845944772795635889794" +
	"467526783896774796565888792" +
	"574465687985537673348675792" +
	"466644792994763794554988693" +
	"487828654995655794475889892" +
	"378728983986673795646889693" +
	"564555599984523595438597965" +
	"387627995757673698373869883" +
	"477627673885766786466858782" +
	"377526893984873798555799493" +
	"258728894986574397575899793" +
	"484446385877864798436699793" +
	"665476696864425593544657895" +
	"386737854984883593545889593" +
	"677686987994769765461789993" +
	"376627693966564795446789693" +
	"595837854976775578435889692" +
	"486737943996784794455878582" +
	"545646695973436493439898996" +
	"287718893998785697678989894" +
	"387637843986743694468878993" +
	"574646874996676386638786682" +
	"676657686995456396458768871" +
	"388716974977674797777888663" + // z
	"454444564775455474345657889"

const (
	wordEdge = 26
	// sureOfProse is the evidence, in bits, past which text is taken for words
	// although it has a key's shape. A random string gets n bits at most once in
	// 2^n times, whatever the model, and in practice far less often.
	sureOfProse = 20
)

// prose returns how many bits shorter s is as words and numbers than as random
// characters, and the least of that for a piece between two marks. Each piece
// is judged by itself, because keys join pieces of different alphabets.
func prose(s []byte) (bits, least float64) {
	const markGain = 3 // a mark is that much more likely between words
	for start := 0; start < len(s); start++ {
		if end := ascii.Skip(s, start, ascii.IsAlnum); end > start {
			piece := randomCost(s[start:end]) - float64(proseCost(s[start:end]))
			bits, least, start = bits+piece, min(least, piece), end
			if end < len(s) {
				bits += markGain
			}
		}
	}
	return bits, least
}

// randomCost is the length in bits of s as a draw from the smallest usual alphabet that holds it.
func randomCost(s []byte) float64 {
	var lower, upper, digits int
	for _, c := range s {
		switch {
		case ascii.IsLower(c):
			lower = 26
		case ascii.IsUpper(c):
			upper = 26
		default:
			digits = 10
		}
	}
	alphabet := lower + upper + digits
	if IsHex(s) {
		alphabet = min(alphabet, 16)
	}
	return float64(len(s)) * math.Log2(float64(alphabet))
}

func proseCost(s []byte) (bits int) {
	const digitCost, numberCost, caseCost = 4, 4, 1
	letter, previous := wordEdge, byte(0)
	for _, c := range s {
		if letter != wordEdge && (ascii.IsDigit(c) || ascii.IsUpper(c) && ascii.IsLower(previous)) {
			bits, letter = bits+pairCost(letter, wordEdge), wordEdge
		}
		if ascii.IsDigit(c) {
			if bits += digitCost; !ascii.IsDigit(previous) {
				bits += numberCost
			}
		} else {
			next := int(ascii.Lower(c) - 'a')
			if bits, letter = bits+pairCost(letter, next), next; ascii.IsUpper(c) != ascii.IsUpper(previous) {
				bits += caseCost
			}
		}
		previous = c
	}
	if letter != wordEdge {
		bits += pairCost(letter, wordEdge)
	}
	return bits
}

func pairCost(from, to int) int { return int(letterPairs[from*(wordEdge+1)+to] - '0') }

// IsProse reports whether s is beyond doubt made of words, like a long name in source code.
func IsProse(s []byte) bool {
	bits, _ := prose(s)
	return bits >= sureOfProse
}

// IsRandom reports whether s, or a good piece of it, looks generated: neither words, nor a number, nor a placeholder.
func IsRandom(s []byte) bool {
	// As words, random text loses about 1.6 bits a character and a name in
	// source code gains 0.8. A few in a thousand of either cross this line.
	const perCharacter, forAPiece = -0.3, -20
	isNumber := ascii.Skip(s, 0, func(c byte) bool { return !ascii.IsLetter(c) || c == 'e' }) == len(s)
	bits, least := prose(s)
	return !isNumber && (bits < perCharacter*float64(len(s)) || least <= forAPiece) && !IsPlaceholder(s)
}

// StartsWithWord reports whether s, which may be too short for [IsProse], starts with a word and does not go on at random.
func StartsWithWord(s []byte) bool {
	end := ascii.Skip(s, min(1, len(s)), ascii.IsLower)
	return IsWord(s[:end]) && isAmongWords(s, end)
}

// EndsWithWord is [StartsWithWord] for the end of s.
func EndsWithWord(s []byte) bool {
	_, word := LastWord(s)
	return IsWord(word) && ascii.IsLower(s[len(s)-1]) && isAmongWords(s, len(word))
}

// IsWord reports whether s is written like one word: in small letters, but for the first.
func IsWord(s []byte) bool {
	const shortest = 3
	return len(s) >= shortest && ascii.IsLetter(s[0]) && ascii.Skip(s, 1, ascii.IsLower) == len(s) && !IsHex(s)
}

func isAmongWords(s []byte, wordLength int) bool {
	const longestUsual = 10
	return wordLength == len(s) && len(s) <= longestUsual || !IsRandom(s)
}

// IsHex reports whether s is hexadecimal digits, with or without hyphens.
func IsHex(s []byte) bool {
	return ascii.Skip(s, 0, func(c byte) bool { return ascii.IsHex(c) || c == '-' }) == len(s)
}
