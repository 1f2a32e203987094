// The members of Unity 2021.3's editor API that the package uses, declared so that it can be compiled without Unity.
using System;
using UnityEngine;
using Object = UnityEngine.Object;

#pragma warning disable 67, 626, 824 // declarations without bodies

namespace UnityEditor
{
    [Flags] public enum BuildOptions { Development = 1 }
    public enum BuildTarget { StandaloneOSX = 2, StandaloneWindows = 5, StandaloneWindows64 = 19, StandaloneLinux64 = 24 }
    public enum MessageType { None = 0 }
    public enum PlayModeStateChange { EnteredEditMode = 0 }
    public enum SettingsScope { Project = 1 }

    public class InitializeOnLoadAttribute : Attribute { }
    public sealed class MenuItem : Attribute { public extern MenuItem(string itemName); }
    public class SettingsProviderAttribute : Attribute { }

    public static class AssemblyReloadEvents
    {
        public delegate void AssemblyReloadCallback();
        public static event AssemblyReloadCallback beforeAssemblyReload;
    }

    public sealed class AssetDatabase
    {
        public static extern void CreateAsset(Object asset, string path);
        public static extern string CreateFolder(string parentFolder, string newFolderName);
        public static extern void SaveAssetIfDirty(Object obj);
    }

    public sealed class EditorApplication
    {
        public delegate void CallbackFunction();
        public static CallbackFunction update;
        public static event Action<PlayModeStateChange> playModeStateChanged;
        public static event Action quitting;
    }

    public sealed class EditorGUI
    {
        public static extern void BeginChangeCheck();
        public static extern bool EndChangeCheck();
    }

    public sealed class EditorGUILayout
    {
        public static extern int DelayedIntField(string label, int value, params GUILayoutOption[] options);
        public static extern string DelayedTextField(string label, string text, params GUILayoutOption[] options);
        public static extern void HelpBox(string message, MessageType type);
        public static extern int Popup(string label, int selectedIndex, string[] displayedOptions, params GUILayoutOption[] options);
        public static extern string TextArea(string text, GUIStyle style, params GUILayoutOption[] options);
        public static extern bool Toggle(string label, bool value, params GUILayoutOption[] options);
    }

    public sealed class EditorStyles { public static extern GUIStyle wordWrappedLabel { get; } }

    public class EditorUtility
    {
        public static extern bool DisplayDialog(string title, string message, string ok);
        public static extern void SetDirty(Object target);
    }

    public class EditorWindow : ScriptableObject
    {
        public static extern T GetWindow<T>(string title) where T : EditorWindow;
        public extern void Repaint();
    }

    public class SettingsProvider
    {
        public extern SettingsProvider(string path, SettingsScope scopes, System.Collections.Generic.IEnumerable<string> keywords = null);
        public Action<string> guiHandler { get; set; }
    }
}

namespace UnityEditor.Build
{
    public class BuildFailedException : Exception { public extern BuildFailedException(string message); }
    public interface IOrderedCallback { int callbackOrder { get; } }
    public interface IPreprocessBuildWithReport : IOrderedCallback { void OnPreprocessBuild(Reporting.BuildReport report); }
    public interface IPostprocessBuildWithReport : IOrderedCallback { void OnPostprocessBuild(Reporting.BuildReport report); }
}

namespace UnityEditor.Build.Reporting
{
    public sealed class BuildReport : Object { public extern BuildSummary summary { get; } }

    public struct BuildSummary
    {
        public extern BuildOptions options { get; }
        public extern string outputPath { get; }
        public extern BuildTarget platform { get; }
    }
}
