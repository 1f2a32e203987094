using UnityEditor;

namespace SentinelBridge.Editor
{
    /// <summary>Ends the game's sidecar wherever the editor ends a run. It starts nothing and writes nothing.</summary>
    [InitializeOnLoad]
    internal static class SentinelEditorHooks
    {
        static SentinelEditorHooks()
        {
            AssemblyReloadEvents.beforeAssemblyReload += SentinelDongle.Life.End;
            EditorApplication.quitting += SentinelDongle.Life.End;
            EditorApplication.playModeStateChanged += state =>
            {
                if (state == PlayModeStateChange.EnteredEditMode) SentinelDongle.Life.End();
            };
            // So that a request outside play mode gets its error.
            EditorApplication.update += () =>
            {
                if (!SentinelDongle.Life.IsRunning) SentinelDongle.Life.Session.Pump();
            };
        }
    }
}
