package sampler

// Summary is what is kept of some trajectories of one task. Its size is bounded whatever their
// number. The zero value is the summary of none.
type Summary struct {
	// Trajectories counts those run, the dropped ones too.
	Trajectories int64
	// Overflowed trajectories reached a value that is not finite. Escaped ones left the rejection
	// radius. Both are dropped from everything below.
	Overflowed, Escaped int64
	// Steps counts the steps taken, over all trajectories.
	Steps int64

	// Value is over one number a trajectory: f at its end, or its mean of f.
	Value Moments
	// Tests is as Value, for each of [Task.Tests]. A mean is over a thinned trajectory.
	Tests []Moments
	// Acceptance is over each trajectory's share of accepted Metropolis proposals.
	Acceptance Moments

	// Path follows a fixed subset of the trajectories through time. It starts at step 0 and ends
	// at the last step.
	Path []Checkpoint
	// Stiffness is over points of that subset, late in the run. It is hL/2, where L is the
	// curvature of φ along one drift step, clipped to [−2, 4]. The drift overshoots the minimum
	// beyond 1, and diverges beyond 2.
	Stiffness Moments

	// Observable and Radius count f and r at the end points, or along thinned trajectories.
	Observable, Radius Histogram
	// Points are the first [MaxPoints] of those points, in the spec's coordinates.
	Points [][]float64

	// Halves and Within are over half trajectories of an average, two a trajectory: their means,
	// and their variances of f. Split R-hat follows from them.
	Halves, Within Moments
	// Chains are the first [MaxChains] kept trajectories of an average.
	Chains []Chain
	// Controls are the joint moments of three numbers a trajectory: its mean of f, and its means of
	// ⟨∇f, ξ⟩ and ⟨∇φ, ξ⟩, ξ being the next step's noise. The last two have mean zero exactly.
	Controls JointMoments
}

// Bounds on the size of a [Summary].
const (
	MaxPoints = 2000
	MaxChains = 16
)

// Checkpoint describes the trajectories after some steps.
type Checkpoint struct {
	Step int64
	// Value is over f there, Change over f at the end less f there, trajectory by trajectory.
	Value, Change Moments
	// Potential and PotentialChange are the same for φ, which may still drift when f does not.
	Potential, PotentialChange Moments
}

// Chain is one trajectory of an average after its burn-in, as means of f over consecutive blocks.
type Chain struct {
	// BlockSteps is the length of a block. Steps after the last whole block are in no block.
	BlockSteps int64
	Blocks     []float64
	// Trace is f at the end of each block.
	Trace []float64
	// Opening, in the first chain alone, is f every OpeningSteps steps from the burn-in onwards:
	// a finer view for the autocorrelation plot.
	Opening      []float64
	OpeningSteps int64
}

// JointMoments are the count, the means and the sums of products of deviations of triples.
type JointMoments struct {
	N    int64
	Mean [3]float64
	M2   [3][3]float64
}

// Histogram counts values in bins whose width is a power of two, so that any two merge exactly.
// Bin i is [(First+i)·Width, (First+i+1)·Width). Below and Above count outliers beyond the bins.
type Histogram struct {
	Width        float64
	First        int64
	Counts       []int64
	Below, Above int64
}
