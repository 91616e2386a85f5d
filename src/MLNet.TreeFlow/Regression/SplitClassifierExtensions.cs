using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;

namespace MLNet.TreeFlow;

/// <summary>
/// Adds ML.NET's trainers to the kinds of <see cref="SplitClassifier"/>. In C# 14, call them as
/// <c>SplitClassifier.FastTree()</c>; elsewhere, as <c>SplitClassifierExtensions.FastTree()</c>.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1034", Justification = "An extension block is not a nested type to its callers.")]
public static class SplitClassifierExtensions
{
    extension(SplitClassifier)
    {
        /// <summary>A few small boosted trees, for labels whose shape changes abruptly with the features.</summary>
        /// <param name="numberOfTrees">The boosted trees at each split, from 1 to 1,000.</param>
        /// <param name="numberOfLeaves">The most leaves in each of them, from 2 to 1,000.</param>
        /// <param name="maximumDepth">The most splits of the label on a path, from 1 to 10.</param>
        public static SplitClassifier FastTree(int numberOfTrees = 10, int numberOfLeaves = 4, int maximumDepth = 3)
        {
            Check.Between(numberOfTrees, 1, 1000, nameof(numberOfTrees));
            Check.Between(numberOfLeaves, 2, 1000, nameof(numberOfLeaves));
            return new TrainerSplitClassifier(
                ml => ml.BinaryClassification.Trainers.FastTree(new FastTreeBinaryTrainer.Options
                {
                    NumberOfTrees = numberOfTrees,
                    NumberOfLeaves = numberOfLeaves,
                    ExampleWeightColumnName = "Weight",
                    DiskTranspose = false,
                }),
                maximumDepth);
        }

        /// <summary>
        /// Any ML.NET binary trainer that yields a calibrated linear or tree-ensemble model, such as
        /// <c>LbfgsLogisticRegression</c>, <c>SdcaLogisticRegression</c> or <c>LightGbm</c>. Its models are copied, so the
        /// saved flow does not need the trainer's package.
        /// </summary>
        /// <param name="createTrainer">
        /// Makes a new trainer from the context that it is given, with the default label and feature column names, as in
        /// <c>ml => ml.BinaryClassification.Trainers.LbfgsLogisticRegression()</c>. It is called for every split, from
        /// several threads. The trainer is held to one thread, which makes it repeatable; your options object is not changed. If it
        /// names a weight column, it gets the example weights there; otherwise rows are repeated in proportion to them.
        /// </param>
        /// <param name="maximumDepth">The most splits of the label on a path, from 1 to 10.</param>
        /// <exception cref="ArgumentException">A trial fit on a few rows fails, or yields another kind of model.</exception>
        public static SplitClassifier FromTrainer(Func<MLContext, IEstimator<ITransformer>> createTrainer, int maximumDepth = 4)
        {
            ArgumentNullException.ThrowIfNull(createTrainer);
            return new TrainerSplitClassifier(createTrainer, maximumDepth);
        }

        /// <summary>The same for F#, which cannot take a trainer for an <c>IEstimator&lt;ITransformer&gt;</c>.</summary>
        /// <typeparam name="TTrainer">The trainer.</typeparam>
        /// <typeparam name="TTransformer">What the trainer yields.</typeparam>
        /// <param name="createTrainer">Makes a new trainer from the context that it is given.</param>
        /// <param name="maximumDepth">The most splits of the label on a path, from 1 to 10.</param>
        /// <exception cref="ArgumentException">A trial fit on a few rows fails, or yields another kind of model.</exception>
        [System.Diagnostics.CodeAnalysis.SuppressMessage(
            "ApiDesign", "RS0026", Justification = "C# cannot infer its type arguments, so no call can become ambiguous.")]
        public static SplitClassifier FromTrainer<TTrainer, TTransformer>(Func<MLContext, TTrainer> createTrainer, int maximumDepth = 4)
            where TTrainer : class, IEstimator<TTransformer>
            where TTransformer : class, ITransformer
        {
            ArgumentNullException.ThrowIfNull(createTrainer);
            return new TrainerSplitClassifier(createTrainer, maximumDepth);
        }
    }
}
