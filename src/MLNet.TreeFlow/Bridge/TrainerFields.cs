using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.FastTree;

namespace MLNet.TreeFlow;

/// <summary>Reaches, by reflection, settings of an ML.NET trainer that someone else has made. A field that has gone is passed over.</summary>
internal static class TrainerFields
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The name of the column of weights that the trainer reads, if any.</summary>
    public static string? WeightColumnOf(object trainer) => (trainer.GetType().GetField("WeightColumn")?.GetValue(trainer) as SchemaShape.Column?)?.Name;

    /// <summary>Suits a trainer to being one of thousands of small fits that run side by side and must be repeatable.</summary>
    public static void PrepareForSmallFit(object trainer)
    {
        for (Type? type = trainer.GetType(); type is not null; type = type.BaseType)
        {
            foreach (FieldInfo field in type.GetFields(OwnFields))
            {
                // SDCA's threads race, and the sums of L-BFGS depend on their number. FastTree is repeatable as it is.
                if (field.GetValue(trainer) is TrainerInputBase options and not TreeOptions)
                    options.GetType().GetField("NumberOfThreads")?.SetValue(options, 1);
                else if (field.Name == "NumThreads" && field.FieldType == typeof(int?))
                    field.SetValue(trainer, 1);

                // FastTree would force a full garbage collection in every fit.
                else if (field.Name == "AllowGC" && field.FieldType == typeof(bool))
                    field.SetValue(trainer, false);
            }
        }
    }
}
