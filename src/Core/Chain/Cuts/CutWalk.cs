using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A walk down a <see cref="CutTree"/>. It follows two laws at once, which are mixed: the one that keeps to the allowed
/// set, and the rare one that ignores the rules.
/// </summary>
internal ref struct CutWalk
{
    private Law _kept;
    private Law _free;
    private double _lower;
    private double _upper;
    private double _below;

    public CutWalk(in Room room)
    {
        _kept = new(room.Allowed, 1 - room.BreakChance);
        _free = new(room.Possible, room.BreakChance);
        _upper = 1;
    }

    /// <summary>Shares the probability that has come this far between the sides of a cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(CutTree cut, scoped in CutInputs inputs)
    {
        // A classifier is asked only if there is room on both sides.
        bool isOpen = _kept.Measure(_lower, cut.Point, _upper) | _free.Measure(_lower, cut.Point, _upper);
        double factor = isOpen && cut.Classifier is not null ? cut.Classifier.OddsFactor(inputs) : 1;
        _kept.Share(factor);
        _free.Share(factor);
    }

    public readonly bool LiesRight(double probability)
    {
        double left = _kept.Left + _free.Left;
        return left == 0 || (probability >= _below + left && _kept.Right + _free.Right > 0);
    }

    public void Take(double point, bool goesRight)
    {
        _below += goesRight ? _kept.Left + _free.Left : 0;
        _lower = goesRight ? point : _lower;
        _upper = goesRight ? _upper : point;
        _kept.Take(goesRight);
        _free.Take(goesRight);
    }

    /// <summary>After the last cut: the density at a point, and the probability below it.</summary>
    public readonly (double Density, double Below) At(double unit, bool keepsRules)
    {
        double kept = _kept.Density(_lower, _upper);
        double free = _free.Density(_lower, _upper);
        double below = _below + (kept * UnitSet.Mass(_kept.Ends, _lower, unit)) + (free * UnitSet.Mass(_free.Ends, _lower, unit));

        // With no rules there is one law. Its set may seem to lack a far point, by rounding.
        bool isAllowed = keepsRules && (free == 0 || UnitSet.Contains(_kept.Ends, unit));
        return ((isAllowed ? kept : 0) + free, below);
    }

    /// <summary>After the last cut: the point that has a probability below it.</summary>
    public readonly double PointAt(double probability)
    {
        double kept = _kept.Density(_lower, _upper);
        double free = _free.Density(_lower, _upper);
        double rest = Math.Max(probability - _below, 0);
        double point = _lower;
        for (double start = _lower, end; start < _upper; start = end)
        {
            end = Math.Min(_upper, Math.Min(UnitSet.NextEnd(_kept.Ends, start), UnitSet.NextEnd(_free.Ends, start)));
            double density = (UnitSet.Contains(_kept.Ends, start) ? kept : 0) + (UnitSet.Contains(_free.Ends, start) ? free : 0);
            if (density == 0)
                continue;

            point = Math.Min(start + (rest / density), Math.BitDecrement(end));
            rest -= density * (end - start);
            if (rest < 0)
                break;
        }

        return point;
    }

    /// <summary>One law's set, and the probability that it has brought to the present stretch.</summary>
    private ref struct Law(ReadOnlySpan<double> ends, double probability)
    {
        private double _probability = probability;

        public ReadOnlySpan<double> Ends { get; } = ends;

        public double Left { get; private set; }

        public double Right { get; private set; }

        /// <summary>Sets each side to its room, and says whether both have some.</summary>
        public bool Measure(double lower, double point, double upper)
        {
            Left = _probability > 0 ? UnitSet.Mass(Ends, lower, point) : 0;
            Right = _probability > 0 ? UnitSet.Mass(Ends, point, upper) : 0;
            return Left > 0 && Right > 0;
        }

        /// <summary>Turns each side's room into its probability.</summary>
        public void Share(double oddsFactor)
        {
            double total = Left + (Right * oddsFactor);
            double scale = total > 0 ? _probability / total : 0;
            Left *= scale;
            Right *= oddsFactor * scale;
        }

        public void Take(bool goesRight) => _probability = goesRight ? Right : Left;

        public readonly double Density(double lower, double upper) =>
            _probability > 0 && UnitSet.Mass(Ends, lower, upper) is > 0 and var room ? _probability / room : 0;
    }
}
