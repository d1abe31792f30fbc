// Built from cards/src. Icons: Material Design Icons, Apache-2.0.
var w3=Object.defineProperty;var P3=Object.getOwnPropertyDescriptor;var m=(M,C,H)=>()=>{if(H)throw H[0];try{return M&&(C=M(M=0)),C}catch(V){throw H=[V],V}};var s=(M,C,H,V)=>{for(var L=V>1?void 0:V?P3(C,H):C,r=M.length-1,e;r>=0;r--)(e=M[r])&&(L=(V?e(C,H,L):e(L))||L);return V&&L&&w3(C,H,L),L};var X,N2,n2,l2,v2,W2,x2,I2,s2,Z2,u2,D1,U2,Q2,G2,z2,q2,K2,j2,X2,J2,Y2,C5,H5,N=m(()=>{X="M13 14H11V9H13M13 18H11V16H13M1 21H23L12 2L1 21Z",N2="M11,4H13V16L18.5,10.5L19.92,11.92L12,19.84L4.08,11.92L5.5,10.5L11,16V4Z",n2="M20,11V13H8L13.5,18.5L12.08,19.92L4.16,12L12.08,4.08L13.5,5.5L8,11H20Z",l2="M6.45,17.45L1,12L6.45,6.55L7.86,7.96L4.83,11H19.17L16.14,7.96L17.55,6.55L23,12L17.55,17.45L16.14,16.04L19.17,13H4.83L7.86,16.04L6.45,17.45Z",v2="M4,11V13H16L10.5,18.5L11.92,19.92L19.84,12L11.92,4.08L10.5,5.5L16,11H4Z",W2="M13,20H11V8L5.5,13.5L4.08,12.08L12,4.16L19.92,12.08L18.5,13.5L13,8V20Z",x2="M15,20H9V12H4.16L12,4.16L19.84,12H15V20Z",I2="M12 2C6.5 2 2 6.5 2 12S6.5 22 12 22 22 17.5 22 12 17.5 2 12 2M12 20C7.59 20 4 16.41 4 12S7.59 4 12 4 20 7.59 20 12 16.41 20 12 20M16.59 7.58L10 14.17L7.41 11.59L6 13L10 17L18 9L16.59 7.58Z",s2="M19,6.41L17.59,5L12,10.59L6.41,5L5,6.41L10.59,12L5,17.59L6.41,19L12,13.41L17.59,19L19,17.59L13.41,12L19,6.41Z",Z2="M17.66 11.2C17.43 10.9 17.15 10.64 16.89 10.38C16.22 9.78 15.46 9.35 14.82 8.72C13.33 7.26 13 4.85 13.95 3C13 3.23 12.17 3.75 11.46 4.32C8.87 6.4 7.85 10.07 9.07 13.22C9.11 13.32 9.15 13.42 9.15 13.55C9.15 13.77 9 13.97 8.8 14.05C8.57 14.15 8.33 14.09 8.14 13.93C8.08 13.88 8.04 13.83 8 13.76C6.87 12.33 6.69 10.28 7.45 8.64C5.78 10 4.87 12.3 5 14.47C5.06 14.97 5.12 15.47 5.29 15.97C5.43 16.57 5.7 17.17 6 17.7C7.08 19.43 8.95 20.67 10.96 20.92C13.1 21.19 15.39 20.8 17.03 19.32C18.86 17.66 19.5 15 18.56 12.72L18.43 12.46C18.22 12 17.66 11.2 17.66 11.2M14.5 17.5C14.22 17.74 13.76 18 13.4 18.1C12.28 18.5 11.16 17.94 10.5 17.28C11.69 17 12.4 16.12 12.61 15.23C12.78 14.43 12.46 13.77 12.33 13C12.21 12.26 12.23 11.63 12.5 10.94C12.69 11.32 12.89 11.7 13.13 12C13.9 13 15.11 13.44 15.37 14.8C15.41 14.94 15.43 15.08 15.43 15.23C15.46 16.05 15.1 16.95 14.5 17.5H14.5Z",u2="M13 24C9.74 24 6.81 22 5.6 19L2.57 11.37C2.26 10.58 3 9.79 3.81 10.05L4.6 10.31C5.16 10.5 5.62 10.92 5.84 11.47L7.25 15H8V3.25C8 2.56 8.56 2 9.25 2S10.5 2.56 10.5 3.25V12H11.5V1.25C11.5 .56 12.06 0 12.75 0S14 .56 14 1.25V12H15V2.75C15 2.06 15.56 1.5 16.25 1.5C16.94 1.5 17.5 2.06 17.5 2.75V12H18.5V5.75C18.5 5.06 19.06 4.5 19.75 4.5S21 5.06 21 5.75V16C21 20.42 17.42 24 13 24Z",D1="M4,1C2.89,1 2,1.89 2,3V7C2,8.11 2.89,9 4,9H1V11H13V9H10C11.11,9 12,8.11 12,7V3C12,1.89 11.11,1 10,1H4M4,3H10V7H4V3M14,13C12.89,13 12,13.89 12,15V19C12,20.11 12.89,21 14,21H11V23H23V21H20C21.11,21 22,20.11 22,19V15C22,13.89 21.11,13 20,13H14M3.88,13.46L2.46,14.88L4.59,17L2.46,19.12L3.88,20.54L6,18.41L8.12,20.54L9.54,19.12L7.41,17L9.54,14.88L8.12,13.46L6,15.59L3.88,13.46M14,15H20V19H14V15Z",U2="M12,17A2,2 0 0,0 14,15C14,13.89 13.1,13 12,13A2,2 0 0,0 10,15A2,2 0 0,0 12,17M18,8A2,2 0 0,1 20,10V20A2,2 0 0,1 18,22H6A2,2 0 0,1 4,20V10C4,8.89 4.9,8 6,8H7V6A5,5 0 0,1 12,1A5,5 0 0,1 17,6V8H18M12,3A3,3 0 0,0 9,6V8H15V6A3,3 0 0,0 12,3Z",Q2="M10 13C11.1 13 12 13.89 12 15C12 16.11 11.11 17 10 17S8 16.11 8 15 8.9 13 10 13M18 1C15.24 1 13 3.24 13 6V8H4C2.9 8 2 8.9 2 10V20C2 21.1 2.9 22 4 22H16C17.1 22 18 21.1 18 20V10C18 8.9 17.1 8 16 8H15V6C15 4.34 16.34 3 18 3S21 4.34 21 6V8H23V6C23 3.24 20.76 1 18 1M16 10V20H4V10H16Z",G2="M14,19H18V5H14M6,19H10V5H6V19Z",z2="M20.71,7.04C21.1,6.65 21.1,6 20.71,5.63L18.37,3.29C18,2.9 17.35,2.9 16.96,3.29L15.12,5.12L18.87,8.87M3,17.25V21H6.75L17.81,9.93L14.06,6.18L3,17.25Z",q2="M18,18H6V6H18V18Z",K2="M16,18L18.29,15.71L13.41,10.83L9.41,14.83L2,7.41L3.41,6L9.41,12L13.41,8L19.71,14.29L22,12V18H16Z",j2="M22,12L18,8V11H3V13H18V16L22,12Z",X2="M16,6L18.29,8.29L13.41,13.17L9.41,9.17L2,16.59L3.41,18L9.41,12L13.41,16L19.71,9.71L22,12V6H16Z",J2="M1,21H23L12,2",Y2="M1 3H23L12 22",C5="M12 22L1 3H23M12 18L19.53 5H4.47",H5="M12,2L1,21H23M12,6L19.53,19H4.47"});var E1,$1,S2,V5,S1,L5,S,M5,c2,h2=m(()=>{E1=globalThis,$1=E1.ShadowRoot&&(E1.ShadyCSS===void 0||E1.ShadyCSS.nativeShadow)&&"adoptedStyleSheets"in Document.prototype&&"replace"in CSSStyleSheet.prototype,S2=Symbol(),V5=new WeakMap,S1=class{constructor(C,H,V){if(this._$cssResult$=!0,V!==S2)throw Error("CSSResult is not constructable. Use `unsafeCSS` or `css` instead.");this.cssText=C,this.t=H}get styleSheet(){let C=this.o,H=this.t;if($1&&C===void 0){let V=H!==void 0&&H.length===1;V&&(C=V5.get(H)),C===void 0&&((this.o=C=new CSSStyleSheet).replaceSync(this.cssText),V&&V5.set(H,C))}return C}toString(){return this.cssText}},L5=M=>new S1(typeof M=="string"?M:M+"",void 0,S2),S=(M,...C)=>{let H=M.length===1?M[0]:C.reduce((V,L,r)=>V+(e=>{if(e._$cssResult$===!0)return e.cssText;if(typeof e=="number")return e;throw Error("Value passed to 'css' function must be a 'css' function result: "+e+". Use 'unsafeCSS' to pass non-literal values, but take care to ensure page security.")})(L)+M[r+1],M[0]);return new S1(H,M,S2)},M5=(M,C)=>{if($1)M.adoptedStyleSheets=C.map(H=>H instanceof CSSStyleSheet?H:H.styleSheet);else for(let H of C){let V=document.createElement("style"),L=E1.litNonce;L!==void 0&&V.setAttribute("nonce",L),V.textContent=H.cssText,M.appendChild(V)}},c2=$1?M=>M:M=>M instanceof CSSStyleSheet?(C=>{let H="";for(let V of C.cssRules)H+=V.cssText;return L5(H)})(M):M});var B3,T3,F3,R3,D3,E3,_1,r5,$3,_3,c1,h1,N1,e5,$,O1=m(()=>{h2();h2();({is:B3,defineProperty:T3,getOwnPropertyDescriptor:F3,getOwnPropertyNames:R3,getOwnPropertySymbols:D3,getPrototypeOf:E3}=Object),_1=globalThis,r5=_1.trustedTypes,$3=r5?r5.emptyScript:"",_3=_1.reactiveElementPolyfillSupport,c1=(M,C)=>M,h1={toAttribute(M,C){switch(C){case Boolean:M=M?$3:null;break;case Object:case Array:M=M==null?M:JSON.stringify(M)}return M},fromAttribute(M,C){let H=M;switch(C){case Boolean:H=M!==null;break;case Number:H=M===null?null:Number(M);break;case Object:case Array:try{H=JSON.parse(M)}catch{H=null}}return H}},N1=(M,C)=>!B3(M,C),e5={attribute:!0,type:String,converter:h1,reflect:!1,useDefault:!1,hasChanged:N1};Symbol.metadata??=Symbol("metadata"),_1.litPropertyMetadata??=new WeakMap;$=class extends HTMLElement{static addInitializer(C){this._$Ei(),(this.l??=[]).push(C)}static get observedAttributes(){return this.finalize(),this._$Eh&&[...this._$Eh.keys()]}static createProperty(C,H=e5){if(H.state&&(H.attribute=!1),this._$Ei(),this.prototype.hasOwnProperty(C)&&((H=Object.create(H)).wrapped=!0),this.elementProperties.set(C,H),!H.noAccessor){let V=Symbol(),L=this.getPropertyDescriptor(C,V,H);L!==void 0&&T3(this.prototype,C,L)}}static getPropertyDescriptor(C,H,V){let{get:L,set:r}=F3(this.prototype,C)??{get(){return this[H]},set(e){this[H]=e}};return{get:L,set(e){let t=L?.call(this);r?.call(this,e),this.requestUpdate(C,t,V)},configurable:!0,enumerable:!0}}static getPropertyOptions(C){return this.elementProperties.get(C)??e5}static _$Ei(){if(this.hasOwnProperty(c1("elementProperties")))return;let C=E3(this);C.finalize(),C.l!==void 0&&(this.l=[...C.l]),this.elementProperties=new Map(C.elementProperties)}static finalize(){if(this.hasOwnProperty(c1("finalized")))return;if(this.finalized=!0,this._$Ei(),this.hasOwnProperty(c1("properties"))){let H=this.properties,V=[...R3(H),...D3(H)];for(let L of V)this.createProperty(L,H[L])}let C=this[Symbol.metadata];if(C!==null){let H=litPropertyMetadata.get(C);if(H!==void 0)for(let[V,L]of H)this.elementProperties.set(V,L)}this._$Eh=new Map;for(let[H,V]of this.elementProperties){let L=this._$Eu(H,V);L!==void 0&&this._$Eh.set(L,H)}this.elementStyles=this.finalizeStyles(this.styles)}static finalizeStyles(C){let H=[];if(Array.isArray(C)){let V=new Set(C.flat(1/0).reverse());for(let L of V)H.unshift(c2(L))}else C!==void 0&&H.push(c2(C));return H}static _$Eu(C,H){let V=H.attribute;return V===!1?void 0:typeof V=="string"?V:typeof C=="string"?C.toLowerCase():void 0}constructor(){super(),this._$Ep=void 0,this.isUpdatePending=!1,this.hasUpdated=!1,this._$Em=null,this._$Ev()}_$Ev(){this._$ES=new Promise(C=>this.enableUpdating=C),this._$AL=new Map,this._$E_(),this.requestUpdate(),this.constructor.l?.forEach(C=>C(this))}addController(C){(this._$EO??=new Set).add(C),this.renderRoot!==void 0&&this.isConnected&&C.hostConnected?.()}removeController(C){this._$EO?.delete(C)}_$E_(){let C=new Map,H=this.constructor.elementProperties;for(let V of H.keys())this.hasOwnProperty(V)&&(C.set(V,this[V]),delete this[V]);C.size>0&&(this._$Ep=C)}createRenderRoot(){let C=this.shadowRoot??this.attachShadow(this.constructor.shadowRootOptions);return M5(C,this.constructor.elementStyles),C}connectedCallback(){this.renderRoot??=this.createRenderRoot(),this.enableUpdating(!0),this._$EO?.forEach(C=>C.hostConnected?.())}enableUpdating(C){}disconnectedCallback(){this._$EO?.forEach(C=>C.hostDisconnected?.())}attributeChangedCallback(C,H,V){this._$AK(C,V)}_$ET(C,H){let V=this.constructor.elementProperties.get(C),L=this.constructor._$Eu(C,V);if(L!==void 0&&V.reflect===!0){let r=(V.converter?.toAttribute!==void 0?V.converter:h1).toAttribute(H,V.type);this._$Em=C,r==null?this.removeAttribute(L):this.setAttribute(L,r),this._$Em=null}}_$AK(C,H){let V=this.constructor,L=V._$Eh.get(C);if(L!==void 0&&this._$Em!==L){let r=V.getPropertyOptions(L),e=typeof r.converter=="function"?{fromAttribute:r.converter}:r.converter?.fromAttribute!==void 0?r.converter:h1;this._$Em=L;let t=e.fromAttribute(H,r.type);this[L]=t??this._$Ej?.get(L)??t,this._$Em=null}}requestUpdate(C,H,V,L=!1,r){if(C!==void 0){let e=this.constructor;if(L===!1&&(r=this[C]),V??=e.getPropertyOptions(C),!((V.hasChanged??N1)(r,H)||V.useDefault&&V.reflect&&r===this._$Ej?.get(C)&&!this.hasAttribute(e._$Eu(C,V))))return;this.C(C,H,V)}this.isUpdatePending===!1&&(this._$ES=this._$EP())}C(C,H,{useDefault:V,reflect:L,wrapped:r},e){V&&!(this._$Ej??=new Map).has(C)&&(this._$Ej.set(C,e??H??this[C]),r!==!0||e!==void 0)||(this._$AL.has(C)||(this.hasUpdated||V||(H=void 0),this._$AL.set(C,H)),L===!0&&this._$Em!==C&&(this._$Eq??=new Set).add(C))}async _$EP(){this.isUpdatePending=!0;try{await this._$ES}catch(H){Promise.reject(H)}let C=this.scheduleUpdate();return C!=null&&await C,!this.isUpdatePending}scheduleUpdate(){return this.performUpdate()}performUpdate(){if(!this.isUpdatePending)return;if(!this.hasUpdated){if(this.renderRoot??=this.createRenderRoot(),this._$Ep){for(let[L,r]of this._$Ep)this[L]=r;this._$Ep=void 0}let V=this.constructor.elementProperties;if(V.size>0)for(let[L,r]of V){let{wrapped:e}=r,t=this[L];e!==!0||this._$AL.has(L)||t===void 0||this.C(L,void 0,r,t)}}let C=!1,H=this._$AL;try{C=this.shouldUpdate(H),C?(this.willUpdate(H),this._$EO?.forEach(V=>V.hostUpdate?.()),this.update(H)):this._$EM()}catch(V){throw C=!1,this._$EM(),V}C&&this._$AE(H)}willUpdate(C){}_$AE(C){this._$EO?.forEach(H=>H.hostUpdated?.()),this.hasUpdated||(this.hasUpdated=!0,this.firstUpdated(C)),this.updated(C)}_$EM(){this._$AL=new Map,this.isUpdatePending=!1}get updateComplete(){return this.getUpdateComplete()}getUpdateComplete(){return this._$ES}shouldUpdate(C){return!0}update(C){this._$Eq&&=this._$Eq.forEach(H=>this._$ET(H,this[H])),this._$EM()}updated(C){}firstUpdated(C){}};$.elementStyles=[],$.shadowRootOptions={mode:"open"},$[c1("elementProperties")]=new Map,$[c1("finalized")]=new Map,_3?.({ReactiveElement:$}),(_1.reactiveElementVersions??=[]).push("2.1.2")});function l5(M,C){if(!b2(M)||!M.hasOwnProperty("raw"))throw Error("invalid template strings array");return i5!==void 0?i5.createHTML(C):C}function H1(M,C,H=M,V){if(C===k)return C;let L=V!==void 0?H._$Co?.[V]:H._$Cl,r=k1(C)?void 0:C._$litDirective$;return L?.constructor!==r&&(L?._$AO?.(!1),r===void 0?L=void 0:(L=new r(M),L._$AT(M,H,V)),V!==void 0?(H._$Co??=[])[V]=L:H._$Cl=L),L!==void 0&&(C=H1(M,L._$AS(M,C.values),L,V)),C}var g2,t5,W1,i5,f2,_,k2,N3,C1,f1,k1,b2,m5,O2,g1,o5,a5,J,A5,d5,n5,y2,a,O,O0,k,p,p5,Y,v5,b1,I1,o1,V1,U1,Q1,G1,z1,x5,W3,s5,W=m(()=>{g2=globalThis,t5=M=>M,W1=g2.trustedTypes,i5=W1?W1.createPolicy("lit-html",{createHTML:M=>M}):void 0,f2="$lit$",_=`lit$${Math.random().toFixed(9).slice(2)}$`,k2="?"+_,N3=`<${k2}>`,C1=document,f1=()=>C1.createComment(""),k1=M=>M===null||typeof M!="object"&&typeof M!="function",b2=Array.isArray,m5=M=>b2(M)||typeof M?.[Symbol.iterator]=="function",O2=`[ 	
\f\r]`,g1=/<(?:(!--|\/[^a-zA-Z])|(\/?[a-zA-Z][^>\s]*)|(\/?$))/g,o5=/-->/g,a5=/>/g,J=RegExp(`>|${O2}(?:([^\\s"'>=/]+)(${O2}*=${O2}*(?:[^ 	
\f\r"'\`<>=]|("|')|))|$)`,"g"),A5=/'/g,d5=/"/g,n5=/^(?:script|style|textarea|title)$/i,y2=M=>(C,...H)=>({_$litType$:M,strings:C,values:H}),a=y2(1),O=y2(2),O0=y2(3),k=Symbol.for("lit-noChange"),p=Symbol.for("lit-nothing"),p5=new WeakMap,Y=C1.createTreeWalker(C1,129);v5=(M,C)=>{let H=M.length-1,V=[],L,r=C===2?"<svg>":C===3?"<math>":"",e=g1;for(let t=0;t<H;t++){let i=M[t],o,d,A=-1,n=0;for(;n<i.length&&(e.lastIndex=n,d=e.exec(i),d!==null);)n=e.lastIndex,e===g1?d[1]==="!--"?e=o5:d[1]!==void 0?e=a5:d[2]!==void 0?(n5.test(d[2])&&(L=RegExp("</"+d[2],"g")),e=J):d[3]!==void 0&&(e=J):e===J?d[0]===">"?(e=L??g1,A=-1):d[1]===void 0?A=-2:(A=e.lastIndex-d[2].length,o=d[1],e=d[3]===void 0?J:d[3]==='"'?d5:A5):e===d5||e===A5?e=J:e===o5||e===a5?e=g1:(e=J,L=void 0);let l=e===J&&M[t+1].startsWith("/>")?" ":"";r+=e===g1?i+N3:A>=0?(V.push(o),i.slice(0,A)+f2+i.slice(A)+_+l):i+_+(A===-2?t:l)}return[l5(M,r+(M[H]||"<?>")+(C===2?"</svg>":C===3?"</math>":"")),V]},b1=class M{constructor({strings:C,_$litType$:H},V){let L;this.parts=[];let r=0,e=0,t=C.length-1,i=this.parts,[o,d]=v5(C,H);if(this.el=M.createElement(o,V),Y.currentNode=this.el.content,H===2||H===3){let A=this.el.content.firstChild;A.replaceWith(...A.childNodes)}for(;(L=Y.nextNode())!==null&&i.length<t;){if(L.nodeType===1){if(L.hasAttributes())for(let A of L.getAttributeNames())if(A.endsWith(f2)){let n=d[e++],l=L.getAttribute(A).split(_),u=/([.?@])?(.*)/.exec(n);i.push({type:1,index:r,name:u[2],strings:l,ctor:u[1]==="."?U1:u[1]==="?"?Q1:u[1]==="@"?G1:V1}),L.removeAttribute(A)}else A.startsWith(_)&&(i.push({type:6,index:r}),L.removeAttribute(A));if(n5.test(L.tagName)){let A=L.textContent.split(_),n=A.length-1;if(n>0){L.textContent=W1?W1.emptyScript:"";for(let l=0;l<n;l++)L.append(A[l],f1()),Y.nextNode(),i.push({type:2,index:++r});L.append(A[n],f1())}}}else if(L.nodeType===8)if(L.data===k2)i.push({type:2,index:r});else{let A=-1;for(;(A=L.data.indexOf(_,A+1))!==-1;)i.push({type:7,index:r}),A+=_.length-1}r++}}static createElement(C,H){let V=C1.createElement("template");return V.innerHTML=C,V}};I1=class{constructor(C,H){this._$AV=[],this._$AN=void 0,this._$AD=C,this._$AM=H}get parentNode(){return this._$AM.parentNode}get _$AU(){return this._$AM._$AU}u(C){let{el:{content:H},parts:V}=this._$AD,L=(C?.creationScope??C1).importNode(H,!0);Y.currentNode=L;let r=Y.nextNode(),e=0,t=0,i=V[0];for(;i!==void 0;){if(e===i.index){let o;i.type===2?o=new o1(r,r.nextSibling,this,C):i.type===1?o=new i.ctor(r,i.name,i.strings,this,C):i.type===6&&(o=new z1(r,this,C)),this._$AV.push(o),i=V[++t]}e!==i?.index&&(r=Y.nextNode(),e++)}return Y.currentNode=C1,L}p(C){let H=0;for(let V of this._$AV)V!==void 0&&(V.strings!==void 0?(V._$AI(C,V,H),H+=V.strings.length-2):V._$AI(C[H])),H++}},o1=class M{get _$AU(){return this._$AM?._$AU??this._$Cv}constructor(C,H,V,L){this.type=2,this._$AH=p,this._$AN=void 0,this._$AA=C,this._$AB=H,this._$AM=V,this.options=L,this._$Cv=L?.isConnected??!0}get parentNode(){let C=this._$AA.parentNode,H=this._$AM;return H!==void 0&&C?.nodeType===11&&(C=H.parentNode),C}get startNode(){return this._$AA}get endNode(){return this._$AB}_$AI(C,H=this){C=H1(this,C,H),k1(C)?C===p||C==null||C===""?(this._$AH!==p&&this._$AR(),this._$AH=p):C!==this._$AH&&C!==k&&this._(C):C._$litType$!==void 0?this.$(C):C.nodeType!==void 0?this.T(C):m5(C)?this.k(C):this._(C)}O(C){return this._$AA.parentNode.insertBefore(C,this._$AB)}T(C){this._$AH!==C&&(this._$AR(),this._$AH=this.O(C))}_(C){this._$AH!==p&&k1(this._$AH)?this._$AA.nextSibling.data=C:this.T(C1.createTextNode(C)),this._$AH=C}$(C){let{values:H,_$litType$:V}=C,L=typeof V=="number"?this._$AC(C):(V.el===void 0&&(V.el=b1.createElement(l5(V.h,V.h[0]),this.options)),V);if(this._$AH?._$AD===L)this._$AH.p(H);else{let r=new I1(L,this),e=r.u(this.options);r.p(H),this.T(e),this._$AH=r}}_$AC(C){let H=p5.get(C.strings);return H===void 0&&p5.set(C.strings,H=new b1(C)),H}k(C){b2(this._$AH)||(this._$AH=[],this._$AR());let H=this._$AH,V,L=0;for(let r of C)L===H.length?H.push(V=new M(this.O(f1()),this.O(f1()),this,this.options)):V=H[L],V._$AI(r),L++;L<H.length&&(this._$AR(V&&V._$AB.nextSibling,L),H.length=L)}_$AR(C=this._$AA.nextSibling,H){for(this._$AP?.(!1,!0,H);C!==this._$AB;){let V=t5(C).nextSibling;t5(C).remove(),C=V}}setConnected(C){this._$AM===void 0&&(this._$Cv=C,this._$AP?.(C))}},V1=class{get tagName(){return this.element.tagName}get _$AU(){return this._$AM._$AU}constructor(C,H,V,L,r){this.type=1,this._$AH=p,this._$AN=void 0,this.element=C,this.name=H,this._$AM=L,this.options=r,V.length>2||V[0]!==""||V[1]!==""?(this._$AH=Array(V.length-1).fill(new String),this.strings=V):this._$AH=p}_$AI(C,H=this,V,L){let r=this.strings,e=!1;if(r===void 0)C=H1(this,C,H,0),e=!k1(C)||C!==this._$AH&&C!==k,e&&(this._$AH=C);else{let t=C,i,o;for(C=r[0],i=0;i<r.length-1;i++)o=H1(this,t[V+i],H,i),o===k&&(o=this._$AH[i]),e||=!k1(o)||o!==this._$AH[i],o===p?C=p:C!==p&&(C+=(o??"")+r[i+1]),this._$AH[i]=o}e&&!L&&this.j(C)}j(C){C===p?this.element.removeAttribute(this.name):this.element.setAttribute(this.name,C??"")}},U1=class extends V1{constructor(){super(...arguments),this.type=3}j(C){this.element[this.name]=C===p?void 0:C}},Q1=class extends V1{constructor(){super(...arguments),this.type=4}j(C){this.element.toggleAttribute(this.name,!!C&&C!==p)}},G1=class extends V1{constructor(C,H,V,L,r){super(C,H,V,L,r),this.type=5}_$AI(C,H=this){if((C=H1(this,C,H,0)??p)===k)return;let V=this._$AH,L=C===p&&V!==p||C.capture!==V.capture||C.once!==V.once||C.passive!==V.passive,r=C!==p&&(V===p||L);L&&this.element.removeEventListener(this.name,this,V),r&&this.element.addEventListener(this.name,this,C),this._$AH=C}handleEvent(C){typeof this._$AH=="function"?this._$AH.call(this.options?.host??this.element,C):this._$AH.handleEvent(C)}},z1=class{constructor(C,H,V){this.element=C,this.type=6,this._$AN=void 0,this._$AM=H,this.options=V}get _$AU(){return this._$AM._$AU}_$AI(C){H1(this,C)}},x5={M:f2,P:_,A:k2,C:1,L:v5,R:I1,D:m5,V:H1,I:o1,H:V1,N:Q1,U:G1,B:U1,F:z1},W3=g2.litHtmlPolyfillSupport;W3?.(b1,o1),(g2.litHtmlVersions??=[]).push("3.3.3");s5=(M,C,H)=>{let V=H?.renderBefore??C,L=V._$litPart$;if(L===void 0){let r=H?.renderBefore??null;V._$litPart$=L=new o1(C.insertBefore(f1(),r),r,void 0,H??{})}return L._$AI(M),L}});var w2,T,I3,Z5=m(()=>{O1();O1();W();W();w2=globalThis,T=class extends ${constructor(){super(...arguments),this.renderOptions={host:this},this._$Do=void 0}createRenderRoot(){let C=super.createRenderRoot();return this.renderOptions.renderBefore??=C.firstChild,C}update(C){let H=this.render();this.hasUpdated||(this.renderOptions.isConnected=this.isConnected),super.update(C),this._$Do=s5(H,this.renderRoot,this.renderOptions)}connectedCallback(){super.connectedCallback(),this._$Do?.setConnected(!0)}disconnectedCallback(){super.disconnectedCallback(),this._$Do?.setConnected(!1)}render(){return k}};T._$litElement$=!0,T.finalized=!0,w2.litElementHydrateSupport?.({LitElement:T});I3=w2.litElementPolyfillSupport;I3?.({LitElement:T});(w2.litElementVersions??=[]).push("4.2.2")});var u5=m(()=>{});var b=m(()=>{O1();W();Z5();u5()});function x(M){return a`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${M} /></svg>`}var I=m(()=>{"use strict";b()});function S5(M,C){M.dispatchEvent(new CustomEvent("hass-more-info",{detail:{entityId:C},bubbles:!0,composed:!0}))}var c5=m(()=>{"use strict"});function L1(M){return M.points.length+M.parts.length>0}function v(M,C){let H=M.state[C];return typeof H=="number"?H:null}function g(M,C){return M.points.find(H=>H.key===C)}function h5(M){return M.points.filter(C=>C.alarm&&M.state[C.key]===!0)}function O5(M){return[M,...M.parts].map(C=>C.state.time).filter(C=>typeof C=="string").sort().at(-1)}var f=m(()=>{"use strict"});function M1(M){return[1,2,3,4].map(C=>({number:C,level:v(M,`setpoint_${C}`),enabled:M.state[`setpoint_${C}_enabled`]===!0,rising:M.state[`setpoint_${C}_direction`]==="rising",tripped:M.state[`alarm_${C}`]===!0}))}function y1(M){let C=M1(M).map(({enabled:V,level:L})=>V&&L||0),H=Math.max(v(M,"level")??0,...C);return v(M,"full_level")||Math.floor(H/1e3+1.2)*1e3}function P2(M){let C=v(M,"rate");if(C!==null)return Math.abs(C)<U3?"steady":C>0?"filling":"draining"}var U3,w1=m(()=>{"use strict";f();U3=5});var Q3,G3,F,q1=m(()=>{"use strict";f();Q3=[{mm:[1],cm:[10],m:[1e3],in:[25.4],ft:[304.8],yd:[914.4]},{"°C":[1],"°F":[5/9,32],K:[1,273.15]},{L:[1],"m³":[1e3],gal:[3.785411784],"ft³":[28.316846592]}],G3={mm:"in",m:"ft",L:"gal","m³":"ft³"},F=class M{constructor(C,H,V=1,L=0){this.symbol=C;this.decimals=H;this.factor=V;this.zero=L}static chosen(C,H,V,L){let r=C.config.unit_system,e=H==="°C"?r.temperature:r.length==="mi"?G3[H]:H,t=C.states[L??""]?.attributes.unit_of_measurement??e??"",i=Q3.find(n=>Object.hasOwn(n,H)),[o,d]=[i?.[H],i?.[t]];if(!o||!d)return new M(H,V);let A=o[0]/d[0];return new M(t,Math.max(0,V-Math.round(Math.log10(A))),A,d[1])}static of(C,H,V,L){let r=g(H,V);return M.chosen(C,r?.unit??"",L??r?.precision??0,r?.entity_id)}get difference(){return new M(this.symbol,this.decimals,this.factor)}fromNative(C){return C*this.factor+this.zero}toNative(C){return(C-this.zero)/this.factor}}});function a1(M,C,H){let V=h5(M).filter(({label:r})=>r!=="alarm_n").map(r=>({...K3(M,r,C,H),entityId:r.entity_id}));return[...Object.entries(z3).flatMap(([r,e])=>{let t=M.state[r];if(typeof t!="string"||t==="ok"||t==="none")return[];let i=String(M.state.detail??"");return[{what:C.word(e,t),detail:i,entityId:g(M,r)?.entity_id}]}),...q3(M,C,H),...V]}function K1(M,C,H){if(C===M)return M.name;if(M.model==="bridge")return H.text("line",{line:C.id.replace("line_","")});let V=M.model==="ukt12"&&H.text("silo.cable_n",{cable:C.index??""});return`${M.name} · ${V||C.name}`}function q3(M,C,H){let V=M1(M).filter(L=>L.tripped);return[!0,!1].flatMap(L=>{let r=V.filter(i=>i.rising===L);if(!r[0])return[];let e=i=>C.quantity(i,F.of(H,M,"level")),t=r.map(({number:i,level:o})=>`${C.text("tank.setpoint",{number:i})}: ${e(o)}`);return{what:C.text(L?"alarm.high_level":"alarm.low_level"),detail:[e(v(M,"level")),...t].join(" · "),entityId:g(M,`alarm_${r[0].number}`)?.entity_id}})}function K3(M,C,H,V){let L=t=>H.quantity(v(M,t),F.of(V,M,t)),r=t=>H.text("silo.place",{cable:L(`${t}_cable`),sensor:L(`${t}_sensor`)}),e=H.word("alarm",C.key,C.name);switch(C.key){case"limit_alarm":return{what:e,detail:`${L("maximum")} · ${r("maximum")}`};case"rise_alarm":{let t=H.quantity(v(M,"rise"),F.of(V,M,"maximum").difference,!0);return{what:e,detail:`${H.text("silo.in_a_day",{rise:t})} · ${r("rise")}`}}case"below_limit":case"above_limit":return{what:e,detail:`${H.text("tap.position")} ${L("position")}`};default:return{what:e}}}var z3,P1=m(()=>{"use strict";f();w1();q1();z3={status:"tank.status",error:"silo.error",diagnosis:"line.diagnosis"}});var g5=m(()=>{});function U(M){return(C,H)=>typeof H=="object"?X3(M,C,H):((V,L,r)=>{let e=L.hasOwnProperty(r);return L.constructor.createProperty(r,V),e?Object.getOwnPropertyDescriptor(L,r):void 0})(M,C,H)}var j3,X3,B2=m(()=>{O1();j3={attribute:!0,type:String,converter:h1,reflect:!1,hasChanged:N1},X3=(M=j3,C,H)=>{let{kind:V,metadata:L}=H,r=globalThis.litPropertyMetadata.get(L);if(r===void 0&&globalThis.litPropertyMetadata.set(L,r=new Map),V==="setter"&&((M=Object.create(M)).wrapped=!0),r.set(H.name,M),V==="accessor"){let{name:e}=H;return{set(t){let i=C.get.call(this);C.set.call(this,t),this.requestUpdate(e,i,M,!0,t)},init(t){return t!==void 0&&this.C(e,void 0,M,t),t}}}if(V==="setter"){let{name:e}=H;return function(t){let i=this[e];C.call(this,t),this.requestUpdate(e,i,M,!0,t)}}throw Error("Unsupported decorator location: "+V)}});function c(M){return U({...M,state:!0,attribute:!1})}var f5=m(()=>{B2();});var k5=m(()=>{});var A1=m(()=>{});var b5=m(()=>{A1();});var y5=m(()=>{A1();});var w5=m(()=>{A1();});var P5=m(()=>{A1();});var B5=m(()=>{A1();});var r1=m(()=>{g5();B2();f5();k5();b5();y5();w5();P5();B5()});var T2,T5=m(()=>{"use strict";T2={alarm:"Alarm",cancel:"Cancel",confirm:"Confirm",save:"Save",saving:"Saving…",waiting:"Waiting for the integration…",choose_device:"Choose a device for this card.",no_device:"This device is missing, or you may not see it.",no_devices:"No devices yet. Start the bridge and add the RS-485 Bridge integration.",last_reading:"Last reading: {time}","status.offline":"The device does not answer","status.bridge_offline":"The bridge is offline","status.stale":"The readings are out of date","status.disconnected":"No connection to Home Assistant","status.unloaded":"The integration no longer has this device","unit.mm":"mm","unit.cm":"cm","unit.m":"m","unit.L":"L","unit.m³":"m³","duration.seconds":"{seconds} s","duration.minutes":"{minutes} min","duration.hours":"{hours} h {minutes} min","duration.days":"{days} days","alarms.title":"Active alarms","alarms.none":"No active alarms","alarms.all_answer":"Every device answers.","alarms.last_known":"Active at the last reading","alarm.high_level":"High level","alarm.low_level":"Low level","alarm.limit_alarm":"Temperature over the limit","alarm.rise_alarm":"Temperature rising fast","alarm.below_limit":"Below the low limit","alarm.above_limit":"Above the high limit","alarm.hunting_alarm":"The tap changer is hunting","alarm.stall_alarm":"The loader has stalled","alarm.leak_alarm":"Possible leak","alarm.clock_alarm":"The meter's clock has drifted","silo.temperature":"Temperature","silo.rise":"24 h rise","silo.hottest":"Hottest","silo.fastest":"Fastest rise","silo.failed":"Failed","silo.of_sensors":"of {count}","silo.sensor_failed":"sensor failed","silo.too_early":"Too little history","silo.not_rising":"None is rising","silo.place":"Cable {cable}, sensor {sensor}","silo.in_a_day":"{rise} in 24 h","silo.cable":"Cable","silo.cable_n":"Cable {cable}","silo.depth":"Depth","silo.limit":"Limit {limit}","silo.hint":"Select a sensor for its readings.","silo.no_cables":"No cables are connected.","silo.error.data_line_short":"Short circuit on a data line","silo.error.no_cables":"No cables found","silo.error.inputs_changed":"The inputs in use have changed","silo.error.passport_checksum":"A cable's passport is damaged","silo.error.passports_changed":"The cables' passports have changed","silo.error.cable_not_connected":"A cable is not connected","silo.error.sensor_count_changed":"The number of sensors has changed","silo.error.sensor_memory":"Error in a sensor's memory","silo.error.power_line_short":"Short circuit on a power line","silo.error.other":"Unknown error","tank.level":"Level","tank.volume":"Volume","tank.temperature":"Temperature","tank.percent_full":"{percent} full","tank.trend":"Trend","tank.filling":"Filling","tank.draining":"Draining","tank.steady":"Steady","tank.per_hour":"{rate}/h","tank.time_to_full":"Full in","tank.time_to_empty":"Empty in","tank.setpoint":"Setpoint {number}","tank.direction":"Direction","tank.rising":"Rising","tank.falling":"Falling","tank.in_use":"In use","tank.unused":"Not in use","tank.in_alarm":"In alarm: {count}","tank.no_tanks":"No tanks are in use.","tank.status.off":"Gauge off","tank.status.no_data":"No gauge data","tank.status.error":"Gauge error","tank.size.auto":"By their number","tank.size.large":"Large","tank.size.small":"Small","loader.loader_1":"Loader 1","loader.loader_2":"Loader 2","loader.stop_1":"Stop 1","loader.stop_2":"Stop 2","loader.shutter":"Shutter","loader.position.home":"At home","loader.position.in":"At the end","loader.position.up":"Up","loader.position.down":"Down","loader.position.open":"Open","loader.position.closed":"Closed","loader.position.between":"Between","loader.position.unknown":"Unknown","loader.activity.idle":"Idle","loader.activity.loaded":"Loaded","loader.activity.unloaded":"Unloaded","loader.activity.loading":"Loading","loader.activity.unloading":"Unloading","loader.activity.oscillating":"Oscillating","loader.activity.manual":"Manual mode","loader.manual":"The panel has control, and the loader ignores commands from here.","loader.locked":"Interlock engaged","loader.unlocked":"Interlock released","loader.engage":"Engage","loader.release":"Release","loader.load":"Load","loader.unload":"Unload","loader.oscillate":"Oscillate","loader.stop":"Stop","loader.stopping":"Stopping…","loader.ask.load":"Start loading?","loader.ask.unload":"Start unloading?","loader.ask.oscillate":"Start oscillating?","loader.ask.release":"Release the interlock?","loader.will_move":"The machine will move. See that it is clear.","loader.may_move":"The machine will be free to move.","name.speed":"Speed","tap.position":"Position","tap.no_position":"Between taps, or the sensor has failed","tap.limits":"Allowed: {low} to {high}","tap.visits":"Visits to each position","tap.most":"Most: {count}","tap.visited":"Position {position}, visits: {count}","tap.changes":"Tap changes","tap.last_hour":"Last hour","tap.last_day":"Last 24 h","tap.in_all":"In all","tap.no_changes":"No changes are recorded yet.","tap.no_journal":"Earlier changes could not be read.",line:"Line {line}","line.diagnosis.no_permission":"No permission to open the port","line.diagnosis.port_missing":"The port is missing","line.diagnosis.port_busy":"Another process holds the port","line.diagnosis.port_failed":"The port cannot be opened","line.diagnosis.silence":"No device answers","line.diagnosis.garbage":"Only garbage comes back","line.diagnosis.babble":"Something sends without a pause","line.diagnosis.address_clash":"Two devices may share an address","line.diagnosis.other_master":"Another master is on the line","line.diagnosis.wrong_model":"A device is of another model","line.diagnosis.overloaded":"The line is overloaded","view.plant":"Plant","view.overview":"Overview","view.tanks":"Tanks","view.water":"Water","view.silos":"Silos","view.loaders":"Loaders","view.taps":"Tap changers","view.lines":"Lines","view.daily":"Daily consumption","name.flow":"Flow","name.volume":"Total","name.consumption_today":"Today","name.consumption_yesterday":"Yesterday","name.night_flow":"Night flow","name.leak_alarm":"Leak","name.maximum":"Hottest","name.rise":"24 h rise","name.position":"Position","name.tap_changes_day":"In 24 h","name.connected":"Port","name.diagnosis":"Diagnosis","name.load":"Load","name.exchanges":"Exchanges","name.errors":"Errors","name.late_polls":"Late polls","name.temperature_limit":"Limit","name.rise_limit":"Rise limit","name.cycles":"Cycles","name.last_cycle_duration":"Last cycle","name.speed_1":"Speed of loader 1","name.speed_2":"Speed of loader 2","name.oscillation_speed":"Speed of oscillation","name.low_limit":"Low limit","name.high_limit":"High limit","name.hunting_limit":"Hunting limit","history.flow":"Flow","history.maximum":"Hottest sensor","history.activity":"Activity","history.position":"Position","history.load":"Load of the line","editor.device_id":"Device","editor.title":"Title","editor.show":"Opens on","editor.size":"Size of the tanks","editor.changes":"Recent changes","picker.silo":"RS-485 silo","picker.silo.about":"A УКТ-12's cables by depth, as a heat map.","picker.tank":"RS-485 tanks","picker.tank.about":"One tank of a БУК-01, or all of them, with their setpoints.","picker.loader":"RS-485 loader","picker.loader.about":"A mimic of a БУЗ loader, with its controls.","picker.tap":"RS-485 tap changer","picker.tap.about":"A УП8514's position, limits and recent changes.","picker.alarm":"RS-485 alarms","picker.alarm.about":"Every active alarm, and every device that does not answer.","picker.dashboard":"RS-485 Bridge","picker.dashboard.about":"The whole plant, built from the devices that exist."}});var F5,R5=m(()=>{"use strict";F5={alarm:"Тревога",cancel:"Отмена",confirm:"Подтвердить",save:"Сохранить",saving:"Запись…",waiting:"Ожидание интеграции…",choose_device:"Выберите устройство для этой карточки.",no_device:"Устройство не найдено, или у вас нет к нему доступа.",no_devices:"Устройств пока нет. Запустите мост и добавьте интеграцию RS-485 Bridge.",last_reading:"Последние данные: {time}","status.offline":"Прибор не отвечает","status.bridge_offline":"Мост не в сети","status.stale":"Данные устарели","status.disconnected":"Нет связи с Home Assistant","status.unloaded":"Интеграция больше не видит это устройство","unit.mm":"мм","unit.cm":"см","unit.m":"м","unit.L":"л","unit.m³":"м³","duration.seconds":"{seconds} с","duration.minutes":"{minutes} мин","duration.hours":"{hours} ч {minutes} мин","duration.days":"{days} сут","alarms.title":"Активные тревоги","alarms.none":"Активных тревог нет","alarms.all_answer":"Все приборы отвечают.","alarms.last_known":"По последним данным","alarm.high_level":"Высокий уровень","alarm.low_level":"Низкий уровень","alarm.limit_alarm":"Температура выше предела","alarm.rise_alarm":"Быстрый рост температуры","alarm.below_limit":"Ниже нижнего разрешённого положения","alarm.above_limit":"Выше верхнего разрешённого положения","alarm.hunting_alarm":"Частые переключения","alarm.stall_alarm":"Заклинивание загрузчика","alarm.leak_alarm":"Возможна утечка","alarm.clock_alarm":"Часы прибора ушли","silo.temperature":"Температура","silo.rise":"Рост за 24 ч","silo.hottest":"Максимум","silo.fastest":"Макс. рост","silo.failed":"Отказы","silo.of_sensors":"из {count}","silo.sensor_failed":"отказ датчика","silo.too_early":"Мало данных","silo.not_rising":"Роста нет","silo.place":"Подвеска {cable}, датчик {sensor}","silo.in_a_day":"{rise} за 24 ч","silo.cable":"Подвеска","silo.cable_n":"Термоподвеска {cable}","silo.depth":"Глубина","silo.limit":"Предел {limit}","silo.hint":"Выберите датчик, чтобы увидеть показания.","silo.no_cables":"Термоподвески не подключены.","silo.error.data_line_short":"Замыкание на линии данных термоподвесок","silo.error.no_cables":"Нет подключенных термоподвесок","silo.error.inputs_changed":"Изменилась конфигурация подключения на входах","silo.error.passport_checksum":"Ошибка контрольной суммы паспортов датчиков","silo.error.passports_changed":"Несоответствие паспортов термоподвесок","silo.error.cable_not_connected":"Термоподвеска не подключена","silo.error.sensor_count_changed":"Несоответствие числа датчиков в термоподвесках","silo.error.sensor_memory":"Нарушено EEPROM датчика","silo.error.power_line_short":"Замыкание на линии питания термоподвесок","silo.error.other":"Другая ошибка","tank.level":"Уровень","tank.volume":"Объём","tank.temperature":"Температура","tank.percent_full":"заполнен на {percent}","tank.trend":"Тенденция","tank.filling":"Наполняется","tank.draining":"Опорожняется","tank.steady":"Без изменений","tank.per_hour":"{rate}/ч","tank.time_to_full":"До заполнения","tank.time_to_empty":"До опорожнения","tank.setpoint":"Уставка {number}","tank.direction":"Направление","tank.rising":"Вверх","tank.falling":"Вниз","tank.in_use":"Используется","tank.unused":"Не используется","tank.in_alarm":"В тревоге: {count}","tank.no_tanks":"Нет используемых резервуаров.","tank.status.off":"Датчик отключён","tank.status.no_data":"Нет данных датчика","tank.status.error":"Ошибка датчика","tank.size.auto":"По их числу","tank.size.large":"Крупно","tank.size.small":"Мелко","loader.loader_1":"Загрузчик 1","loader.loader_2":"Загрузчик 2","loader.stop_1":"Упор 1","loader.stop_2":"Упор 2","loader.shutter":"Заслонка","loader.position.home":"В начале","loader.position.in":"В конце","loader.position.up":"Вверху","loader.position.down":"Внизу","loader.position.open":"Открыта","loader.position.closed":"Закрыта","loader.position.between":"Между","loader.position.unknown":"Неизвестно","loader.activity.idle":"Ожидание","loader.activity.loaded":"Загрузка завершена","loader.activity.unloaded":"Выгрузка завершена","loader.activity.loading":"Идёт загрузка","loader.activity.unloading":"Идёт выгрузка","loader.activity.oscillating":"Идёт осцилляция","loader.activity.manual":"Ручной режим","loader.manual":"Управление с пульта: внешние команды не выполняются.","loader.locked":"Блокировка включена","loader.unlocked":"Блокировка снята","loader.engage":"Включить","loader.release":"Снять","loader.load":"Загрузка","loader.unload":"Выгрузка","loader.oscillate":"Осцилляция","loader.stop":"Стоп","loader.stopping":"Остановка…","loader.ask.load":"Начать загрузку?","loader.ask.unload":"Начать выгрузку?","loader.ask.oscillate":"Начать осцилляцию?","loader.ask.release":"Снять блокировку?","loader.will_move":"Механизмы придут в движение. Убедитесь, что это безопасно.","loader.may_move":"Движение механизмов будет разрешено.","name.speed":"Скорость","tap.position":"Положение","tap.no_position":"Положение не определено","tap.limits":"Разрешено: от {low} до {high}","tap.visits":"Попадания в положения","tap.most":"Макс.: {count}","tap.visited":"Положение {position}, попаданий: {count}","tap.changes":"Переключения","tap.last_hour":"За час","tap.last_day":"За 24 ч","tap.in_all":"Всего","tap.no_changes":"Переключений пока не было.","tap.no_journal":"Не удалось прочитать прежние переключения.",line:"Линия {line}","line.diagnosis.no_permission":"Нет прав на открытие порта","line.diagnosis.port_missing":"Порт не найден","line.diagnosis.port_busy":"Порт занят другим процессом","line.diagnosis.port_failed":"Не удаётся открыть порт","line.diagnosis.silence":"Ни один прибор не отвечает","line.diagnosis.garbage":"В ответ приходят только помехи","line.diagnosis.babble":"На линии непрерывная передача","line.diagnosis.address_clash":"Возможно, совпадают адреса приборов","line.diagnosis.other_master":"На линии другое ведущее устройство","line.diagnosis.wrong_model":"Отвечает прибор другой модели","line.diagnosis.overloaded":"Линия перегружена","view.plant":"Предприятие","view.overview":"Обзор","view.tanks":"Резервуары","view.water":"Вода","view.silos":"Силосы","view.loaders":"Загрузчики","view.taps":"Переключатели","view.lines":"Линии","view.daily":"Потребление по суткам","name.flow":"Расход","name.volume":"Всего","name.consumption_today":"Сегодня","name.consumption_yesterday":"Вчера","name.night_flow":"Ночной расход","name.leak_alarm":"Утечка","name.maximum":"Максимум","name.rise":"Рост за 24 ч","name.position":"Положение","name.tap_changes_day":"За 24 ч","name.connected":"Порт","name.diagnosis":"Диагноз","name.load":"Загрузка","name.exchanges":"Обмены","name.errors":"Ошибки","name.late_polls":"Опоздания","name.temperature_limit":"Предел","name.rise_limit":"Предел роста","name.cycles":"Циклы","name.last_cycle_duration":"Последний цикл","name.speed_1":"Скорость загрузчика 1","name.speed_2":"Скорость загрузчика 2","name.oscillation_speed":"Скорость осцилляции","name.low_limit":"Нижний предел","name.high_limit":"Верхний предел","name.hunting_limit":"Реверсов в час","history.flow":"Расход","history.maximum":"Максимальная температура","history.activity":"Работа","history.position":"Положение","history.load":"Загрузка линии","editor.device_id":"Устройство","editor.title":"Заголовок","editor.show":"Показывать сначала","editor.size":"Размер резервуаров","editor.changes":"Последние переключения","picker.silo":"RS-485: силос","picker.silo.about":"Термоподвески УКТ-12 по глубине, в виде тепловой карты.","picker.tank":"RS-485: резервуары","picker.tank.about":"Один или все резервуары БУК-01 с уставками.","picker.loader":"RS-485: загрузчик","picker.loader.about":"Мнемосхема загрузчика БУЗ и управление им.","picker.tap":"RS-485: переключатель","picker.tap.about":"Положение по УП8514, пределы и последние переключения.","picker.alarm":"RS-485: тревоги","picker.alarm.about":"Все активные тревоги и приборы без связи.","picker.dashboard":"RS-485 Bridge","picker.dashboard.about":"Всё предприятие: строится по имеющимся приборам."}});function D5(M,C,H={}){return(M.startsWith("ru")?F5:T2)[C].replace(/\{(\w+)\}/g,(L,r)=>String(H[r]))}function B(M){return D5(document.documentElement.lang,M)}var d1,J3,p1,m1=m(()=>{"use strict";T5();R5();d1="—",J3={comma_decimal:"en-US",decimal_comma:"de",space_comma:"fr",quote_decimal:"de-CH",none:"en-US"};p1=class{constructor(C){this.hass=C;this.numberFormats=new Map}text(C,H){return D5(this.hass.locale.language,C,H)}word(C,H,V=H){let L=`${C}.${H}`;return L in T2?this.text(L):V}symbol(C){return this.word("unit",C.symbol)}number(C,H=0,V=!1){if(C===null)return d1;let L=`${H} ${V}`,r=this.numberFormats.get(L)??this.numberFormat(H,V);return this.numberFormats.set(L,r),r.format(Number(C.toFixed(H))||0).replace("-","−")}quantity(C,H,V=!1){return C===null?d1:`${this.number(H.fromNative(C),H.decimals,V)} ${this.symbol(H)}`.trim()}duration(C){let H=Math.round(C/60),V=Math.floor(H/60);return C<60?this.text("duration.seconds",{seconds:Math.round(C)}):V<1?this.text("duration.minutes",{minutes:H}):V<48?this.text("duration.hours",{hours:V,minutes:H%60}):this.text("duration.days",{days:Math.round(V/24)})}time(C){let{language:H,time_format:V,time_zone:L}=this.hass.locale,r=L==="server"?this.hass.config.time_zone:void 0,e=i=>i.toLocaleDateString("en",{timeZone:r}),t=new Date(C);return t.toLocaleString(V==="system"?void 0:H,{timeZone:r,hourCycle:{12:"h12",24:"h23"}[V],hour:"numeric",minute:"2-digit",second:"2-digit",...e(t)===e(new Date)?{}:{day:"numeric",month:"short"}})}numberFormat(C,H){let{language:V,number_format:L}=this.hass.locale;return new Intl.NumberFormat(L==="system"?[]:J3[L]??V,{minimumFractionDigits:C,maximumFractionDigits:C,signDisplay:H?"exceptZero":"auto",useGrouping:L!=="none"})}}});function J1(M){return M.callWS({type:"rs485_bridge/devices"})}var X1,Y1=m(()=>{"use strict";X1=class{constructor(C,H={}){this.host=C;this.listener=H;this.subscribe=()=>{if(this.subscription||!this.connection?.connected)return;let C=this.connection.subscribeMessage(H=>this.subscription===C&&this.receive(H),{type:"rs485_bridge/subscribe",device_id:this.deviceId},{resubscribe:!1}).catch(()=>{this.subscription===C&&(this.subscription=void 0,this.retry=window.setTimeout(this.subscribe,2e3))});this.subscription=C};this.lost=()=>{window.clearTimeout(this.retry),this.subscription=void 0,this.mark("disconnected")};C.addController(this)}follow(C,H){this.host.isConnected&&(C===this.connection&&H===this.deviceId||(this.hostDisconnected(),H!==this.deviceId&&(this.devices=void 0),this.connection=C,this.deviceId=H,C.addEventListener("ready",this.subscribe),C.addEventListener("disconnected",this.lost),this.subscribe()))}hostConnected(){this.host.requestUpdate()}hostDisconnected(){this.connection?.removeEventListener("ready",this.subscribe),this.connection?.removeEventListener("disconnected",this.lost),this.subscription?.then(C=>C?.()).catch(()=>{}),this.connection=void 0,this.lost()}mark(C){for(let H of this.devices??[])H.status=C;this.host.requestUpdate()}receive(C){if(this.host.requestUpdate(),"devices"in C){C.devices.length===0&&this.devices?.length?this.mark("unloaded"):(this.devices=C.devices,this.listener.resumed?.());return}let H=this.devices?.find(({uid:V})=>V===C.uid);if(H)if("status"in C)H.status=C.status,H.status==="live"&&this.listener.resumed?.();else if("event"in C)this.listener.event?.(C.event);else{let V=C.part?H.parts.find(({id:L})=>L===C.part):H;V&&(V.state=C.state)}}}});function R(...M){return{schema:[...M,{name:"title",selector:{text:{}}}],computeLabel:({name:C})=>B(`editor.${C}`)}}var e1,t1=m(()=>{"use strict";b();r1();m1();q1();Y1();e1=class extends T{constructor(){super(...arguments);this.feed=new X1(this,{resumed:()=>this.resumed(),event:H=>this.journalled(H)})}get hass(){return this.latest}set hass(H){let V=this.latest;this.latest=H,["connection","locale","config","themes","entities","localize"].some(r=>H[r]!==V?.[r])&&(this.locale=new p1(H),this.requestUpdate())}setConfig(H){this.config=H}getCardSize(){return Math.max(2,Math.ceil(this.offsetHeight/50))}getGridOptions(){return{columns:"full",min_columns:9}}shouldUpdate(){return this.latest!==void 0&&this.config!==void 0}willUpdate(){this.feed.follow(this.hass.connection,this.config.device_id)}resumed(){}journalled(H){}unit(H,V,L){return F.of(this.hass,H,V,L)}};s([c()],e1.prototype,"config",2)});var w,i1=m(()=>{"use strict";b();w=S`
  :host {
    --text: var(--primary-text-color);
    --muted: var(--secondary-text-color);
    --paper: var(--card-background-color);
    --line: color-mix(in srgb, var(--text) 14%, transparent);
    --wash: color-mix(in srgb, var(--text) 5%, transparent);
    --steel: color-mix(in srgb, var(--text) 50%, var(--paper));
    --accent: color-mix(in srgb, var(--primary-color) 75%, var(--text));
    --alarm: color-mix(in srgb, var(--error-color) 80%, var(--text));
    --hatch: repeating-linear-gradient(135deg, var(--line) 0 2px, transparent 2px 7px);
    display: block;
    height: 100%;
  }
  * { box-sizing: border-box; }
  ha-card {
    container-type: inline-size;
    display: flex;
    flex-direction: column;
    gap: 12px;
    height: 100%;
    padding: 16px;
    font-variant-numeric: tabular-nums;
  }
  header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 12px; }
  h2, h3, p, ul, ol, dl, dd { margin: 0; padding: 0; list-style: none; }
  h2 { flex: 1 1 auto; min-width: 0; font-size: 1.25rem; font-weight: 500; line-height: 1.3; }
  h3 { font-size: 1rem; font-weight: 500; }
  h2, h3, .notice { overflow-wrap: anywhere; }
  small, dt, .muted { color: var(--muted); }
  small, dt { font-size: 0.86rem; font-weight: 400; }
  .icon { flex: none; width: 1.3em; height: 1.3em; fill: currentColor; vertical-align: -0.28em; }
  .unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }

  .readings { display: flex; flex-direction: column; gap: 14px; }
  .facts { display: grid; grid-template-columns: repeat(auto-fit, minmax(96px, 1fr)); gap: 10px 12px; }
  .facts dd { font-size: 1.15rem; font-weight: 500; line-height: 1.3; }
  .facts dd small { display: block; }

  .chips { display: flex; flex-wrap: wrap; gap: 6px; }
  .chip {
    display: inline-flex;
    align-items: center;
    gap: 4px;
    padding: 3px 10px;
    border-radius: 14px;
    background: var(--wash);
    font-size: 0.93rem;
    font-weight: 500;
  }
  .notice { display: flex; align-items: center; gap: 10px; padding: 8px 12px; border-radius: 8px; background: var(--wash); }
  .notice small { display: block; }
  .chip.alarm, .notice.alarm { background: color-mix(in srgb, var(--error-color) 14%, transparent); color: var(--alarm); }
  .notice.outage { border: 1px solid var(--warning-color); background: color-mix(in srgb, var(--warning-color) 16%, var(--paper)); }
  b { font-weight: 500; }

  ha-card.dead { border: 1px dashed var(--steel); background: repeating-linear-gradient(135deg, var(--wash) 0 8px, transparent 8px 16px), var(--paper); }
  .dead .readings { filter: grayscale(1); opacity: 0.55; }
  .dead .readings * { animation: none; }

  button, input, select { color: inherit; font: inherit; }
  button { padding: 0; border: 0; background: none; text-align: inherit; cursor: pointer; }
  button:disabled { cursor: default; }
  :focus-visible { outline: 2px solid var(--text); outline-offset: 2px; }
  .button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: 6px;
    min-height: 44px;
    padding: 0 16px;
    border: 1px solid var(--line);
    border-radius: 10px;
    font-weight: 500;
  }
  .button:hover:enabled { box-shadow: inset 0 0 0 100px var(--wash); }
  .button:disabled { opacity: 0.45; }
  .button.primary { border-color: transparent; background: var(--accent); color: var(--paper); }
  .fields { display: grid; grid-template-columns: repeat(auto-fit, minmax(110px, 1fr)); gap: 10px; align-items: end; }
  label { display: grid; gap: 2px; }
  input[type="number"], select {
    width: 100%;
    height: 44px;
    padding: 0 10px;
    border: 1px solid var(--steel);
    border-radius: 8px;
    background: var(--paper);
    font-size: 16px; /* any smaller, and a phone zooms in on focus */
  }
  @media (prefers-reduced-motion: reduce) {
    *, *::before { animation: none !important; transition: none !important; }
  }
`});var C2,E5=m(()=>{"use strict";N();b();I();c5();P1();t1();i1();C2=class extends e1{static getStubConfig(){return{}}static getConfigForm(){return R()}render(){let{locale:C}=this,{devices:H}=this.feed,V=H?.filter(({status:t})=>t==="live")??[],L=H?.filter(({status:t})=>t!=="live")??[],r=[...V.flatMap(t=>this.alarms(t,"alarm")),...this.outages(L),...L.flatMap(t=>this.alarms(t,"past"))],e=H?.length?a`<p class="calm">${x(I2)}<span><b>${C.text("alarms.none")}</b><small>${C.text("alarms.all_answer")}</small></span></p>`:a`<p class="notice">${C.text(H?"no_devices":"waiting")}</p>`;return a`
      <ha-card>
        <header>
          <h2>${this.config.title||C.text("alarms.title")}</h2>
          ${r.length?a`<span class="chip alarm">${r.length}</span>`:p}
        </header>
        ${r.length?a`<ul>${r.map(t=>this.row(t))}</ul>`:e}
      </ha-card>
    `}alarms(C,H){return[C,...C.parts].flatMap(V=>a1(V,this.locale,this.hass).map(L=>({...L,...H==="past"&&{detail:this.locale.text("alarms.last_known")},place:K1(C,V,this.locale),kind:H})))}outages(C){return[...new Set(C.map(({status:H})=>H))].map(H=>({what:this.locale.word("status",H),place:C.flatMap(({status:V,name:L})=>V===H?[L]:[]).join(", "),kind:"outage"}))}row({what:C,place:H,detail:V,entityId:L,kind:r}){return a`
      <li>
        <button class="notice ${r}" ?disabled=${!L} @click=${()=>L&&S5(this,L)}>
          ${x(r==="outage"?D1:X)}
          <span><b>${C}</b><span class="place">${H}</span><small>${V}</small></span>
        </button>
      </li>
    `}static{this.styles=[w,S`
      ul { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 290px), 1fr)); gap: 8px; }
      button.notice { width: 100%; height: 100%; line-height: 1.4; }
      .place { display: block; color: var(--text); }
      .past { background: none; box-shadow: inset 0 0 0 1px var(--line); color: var(--muted); }
      .calm { display: flex; align-items: center; gap: 12px; }
      .calm .icon { color: var(--success-color); font-size: 1.8rem; }
      .calm small { display: block; }
    `]}}});var n1,l1,Q,H2=m(()=>{n1={ATTRIBUTE:1,CHILD:2,PROPERTY:3,BOOLEAN_ATTRIBUTE:4,EVENT:5,ELEMENT:6},l1=M=>(...C)=>({_$litDirective$:M,values:C}),Q=class{constructor(C){}get _$AU(){return this._$AM._$AU}_$AT(C,H,V){this._$Ct=C,this._$AM=H,this._$Ci=V}_$AS(C,H){return this.update(C,H)}update(C,H){return this.render(...H)}}});var $5,Y3,D,_5=m(()=>{W();H2();$5="important",Y3=" !"+$5,D=l1(class extends Q{constructor(M){if(super(M),M.type!==n1.ATTRIBUTE||M.name!=="style"||M.strings?.length>2)throw Error("The `styleMap` directive must be used in the `style` attribute and must be the only part in the attribute.")}render(M){return Object.keys(M).reduce((C,H)=>{let V=M[H];return V==null?C:C+`${H=H.includes("-")?H:H.replace(/(?:^(webkit|moz|ms|o)|)(?=[A-Z])/g,"-$&").toLowerCase()}:${V};`},"")}update(M,[C]){let{style:H}=M.element;if(this.ft===void 0)return this.ft=new Set(Object.keys(C)),this.render(C);for(let V of this.ft)C[V]==null&&(this.ft.delete(V),V.includes("-")?H.removeProperty(V):H[V]=null);for(let V in C){let L=C[V];if(L!=null){this.ft.add(V);let r=typeof L=="string"&&L.endsWith(Y3);V.includes("-")||r?H.setProperty(V,r?L.slice(0,-11):L,r?$5:""):H[V]=L}}return k}})});var V2=m(()=>{_5()});function B1({state:M},C){let H=Object.entries(N5[C]),[V,L]=H.filter(([,r])=>M[r]===!0);return L||H.some(([,r])=>typeof M[r]!="boolean")?"unknown":V?V[0]:"between"}function I5({state:M}){return["loading","unloading","oscillating"].includes(String(M.activity))}var N5,W5,F2=m(()=>{"use strict";N5={loader_2:{home:"loader_2_home",in:"loader_2_end"},stop_2:{down:"stop_2_down",up:"stop_2_up"},loader_1:{home:"loader_1_home",in:"loader_1_end"},stop_1:{down:"stop_1_down",up:"stop_1_up"},shutter:{closed:"shutter_closed",open:"shutter_open"}},W5=Object.keys(N5)});function U5(M,C){let H=String(M.state.activity),V=(r,[e,t],i)=>{let o=B1(M,r),d=C0[o]??.5,A=`translate(${e*d}px, ${t*d}px)`;return O`<g class="part ${r} ${o}" style=${D({transform:A})}>${i}</g>`},L=(r,e)=>{let t=r===2&&H==="oscillating",i=t||B1(M,`loader_${r}`)==="between",o=O`
      <g class=${t?"oscillating":""}>
        <rect x="8" y="-30" width="72" height="23" rx="5" />
        <circle cx="23" cy="-5" r="4" /><circle cx="65" cy="-5" r="4" />
        <text x="44" y="-18">${r} ${i?H0[H]:p}</text>
      </g>`;return O`
      <g transform="translate(0 ${e})">
        <path class="rail" d="M2 -12V0H338V-12" />
        <rect class="guide" x="94" y="0" width="18" height="27" rx="2" />
        ${V(`stop_${r}`,[0,-22],O`<rect x="97" y="2" width="12" height="22" rx="3" />`)}
        <text class="label" x="118" y="15">${C.text(`loader.stop_${r}`)}</text>
        <text class="label" x="8" y="15">${C.text(`loader.loader_${r}`)}</text>
        ${V(`loader_${r}`,[246,0],o)}
      </g>`};return a`
    <svg class="mimic" viewBox="0 0 352 206" aria-hidden="true">
      <path class="chamber" d="M228 52H342a8 8 0 0 1 8 8V196a8 8 0 0 1 -8 8H228" />
      ${L(2,102)}${L(1,174)}
      <rect class="guide" x="220" y="2" width="16" height="56" rx="2" />
      <text class="label end" x="213" y="16">${C.text("loader.shutter")}</text>
      <svg y="4" height="202">
        ${V("shutter",[0,-148],O`<rect x="223" y="46" width="10" height="154" rx="3" />`)}
      </svg>
    </svg>
  `}var C0,H0,Q5,G5=m(()=>{"use strict";b();V2();F2();C0={home:0,down:0,closed:0,in:1,up:1,open:1},H0={loading:"→",unloading:"←",oscillating:"↔"};Q5=S`
  .mimic { align-self: center; width: 100%; max-width: 480px; }
  .mimic text { dominant-baseline: central; }
  .chamber { fill: var(--wash); stroke: var(--steel); stroke-width: 3; }
  .rail { fill: none; stroke: var(--steel); stroke-linejoin: round; stroke-width: 2; }
  .guide { fill: var(--line); }
  .label { fill: var(--muted); font-size: 12px; }
  .label.end { text-anchor: end; }
  .part { fill: var(--accent); stroke: var(--accent); stroke-width: 1.5; transition: transform 0.5s ease-in-out; }
  .part:not(.loader_1, .loader_2) { --accent: color-mix(in srgb, var(--text) 72%, var(--paper)); }
  .part circle { fill: var(--paper); stroke-dasharray: none; }
  .part text { fill: var(--paper); stroke: none; font-size: 14px; font-weight: 700; text-anchor: middle; }
  .part:is(.between, .unknown) { fill: var(--paper); stroke-dasharray: 4 3; }
  .part:is(.between, .unknown) text { fill: var(--accent); }
  .part.unknown { opacity: 0.4; }
  g.oscillating { animation: sway 0.7s ease-in-out infinite alternate; }
  @keyframes sway { from { transform: translateX(-6px); } to { transform: translateX(4px); } }
`});async function L2(M,C,H,V={}){try{await M.callWS(q5(C,H,V));return}catch(L){return V0(M,L)}}async function z5(M,C,H,V){let L={...q5(C,H,V),return_response:!0};return(await M.callWS(L)).response}function q5(M,C,H){let[V,L]=M.split(".");return{type:"call_service",domain:V,service:L,target:C,service_data:H}}async function V0(M,C){let{translation_domain:H,translation_key:V}=C,L=H?await M.loadBackendTranslation("exceptions",H).catch(()=>{}):void 0,r=`component.${H}.exceptions.${V}.message`;return L?.(r,C.translation_placeholders)||C.message||M.localize("ui.notification_toast.connection_lost")}var M2=m(()=>{"use strict"});function r2(M){return a`<span class="chip alarm">${x(X)}${M}</span>`}function e2(M){return M?a`<p class="notice alarm" role="alert">${x(X)}<b>${M}</b></p>`:p}function G(...M){return{name:"device_id",required:!0,selector:{device:{filter:M.map(H=>({integration:"rs485_bridge",model_id:H}))}}}}var E,v1=m(()=>{"use strict";N();b();I();P1();f();Y1();t1();E=class extends e1{static{this.defaults={}}static async getStubConfig(C){let{model:H,defaults:V}=this;return{device_id:(await J1(C)).find(r=>r.model===H)?.device_id??void 0,...V}}get device(){let{model:C}=this.constructor;if(this.config.device_id)return this.feed.devices?.find(H=>H.model===C)}heading(C){return C.name}aside(C){return p}controls(){return p}render(){let{device:C}=this,H=this.config.title||C&&this.heading(C);return a`
      <ha-card class=${C&&C.status!=="live"?"dead":""}>
        ${H?a`<header><h2>${H}</h2>${C&&this.aside(C)}</header>`:p}
        ${C?a`${this.outage(C)}<div class="readings">${L1(C)?this.readings(C):p}</div>`:a`<p class="notice">${this.absence()}</p>`}
        ${this.controls()}
      </ha-card>
    `}alarms(C){let H=a1(C,this.locale,this.hass);return H.length===0?p:a`<p class="chips" role="alert">${H.map(({what:V})=>r2(V))}</p>`}outage(C){if(C.status==="live")return p;let H=O5(C),V=H&&this.locale.text("last_reading",{time:this.locale.time(H)});return a`
      <p class="notice outage" role="status">
        ${x(D1)}
        <span><b>${this.locale.text(`status.${C.status}`)}</b><small>${V}</small></span>
      </p>
    `}absence(){return this.config.device_id?this.locale.text(this.feed.devices?"no_device":"waiting"):this.locale.text("choose_device")}}});var K5,L0,M0,r0,z,j5=m(()=>{"use strict";N();b();r1();I();G5();M2();f();F2();v1();t1();i1();K5={load:v2,unload:n2,oscillate:l2},L0={loading:v2,unloading:n2,oscillating:l2,manual:u2},M0=3e4,r0=500,z=class extends E{constructor(){super(...arguments);this.armed=!1;this.requests=0}static{this.model="buz"}static getConfigForm(){return R(G("buz"))}disconnectedCallback(){super.disconnectedCallback(),this.question=void 0}willUpdate(){super.willUpdate(),this.device?.status!=="live"&&(this.question=void 0)}aside(H){let{activity:V,loaded:L,unloaded:r}=H.state;if(H.status!=="live"||!V)return p;let e=V==="idle"&&(L&&"loaded"||r&&"unloaded");return a`
      <span class="chip activity ${I5(H)?"moving":""}" role="status">
        ${x(L0[String(V)]??G2)}
        ${this.locale.word("loader.activity",e||String(V))}
      </span>
    `}readings(H){let{locale:V}=this,L=a`
      <p class="notice">
        ${x(u2)}
        <span><b>${V.text("loader.activity.manual")}</b><small>${V.text("loader.manual")}</small></span>
      </p>
    `,r=W5.map(e=>a`
        <div>
          <dt>${V.text(`loader.${e}`)}</dt>
          <dd>${V.text(`loader.position.${B1(H,e)}`)}</dd>
        </div>`);return a`
      ${this.alarms(H)}${H.state.activity==="manual"?L:p}
      ${U5(H,V)}
      <dl class="positions">${r}</dl>
      ${this.interlock(H)}
    `}controls(){let{device:H,locale:V}=this;if(!this.config.device_id||H?.controllable===!1)return p;if(H?.commands.length&&!H.commands.some(({key:r})=>r==="stop"))return p;let L=r=>a`
      <button id=${r} class="button" aria-expanded=${this.question===r}
        ?disabled=${H?.status!=="live"||this.waiting!==void 0} @click=${()=>this.ask(r)}>
        ${x(K5[r])}${V.text(`loader.${r}`)}
      </button>
    `;return a`
      <div class="motions">${Object.keys(K5).map(L)}</div>
      <div class="stop">
        <button class="button" @click=${()=>this.run("rs485_bridge.stop")}>
          ${x(q2)}${V.text(this.waiting==="rs485_bridge.stop"?"loader.stopping":"loader.stop")}
        </button>
        ${e2(this.failure)}
      </div>
      ${H&&this.question?this.confirmation(H,this.question):p}
    `}interlock(H){let V=H.state.interlock;if(typeof V!="boolean")return p;let L=g(H,"interlock"),r=a`
      <button id="release" class="button"
        @click=${()=>V?this.ask("release"):this.setInterlock(H,"turn_on")}>
        ${this.locale.text(V?"loader.release":"loader.engage")}
      </button>
    `,e=H.status==="live"&&H.controllable&&L?.writable&&L.entity_id;return a`
      <div class="notice interlock ${V?"engaged":""}">
        ${x(V?U2:Q2)}
        <b>${this.locale.text(V?"loader.locked":"loader.unlocked")}</b>
        ${e?r:p}
      </div>
    `}confirmation(H,V){let{locale:L}=this,r=H.commands.find(({key:t})=>t===V)?.arguments??[],e=({key:t,min:i,max:o})=>a`
      <label>
        <small>${L.word("name",t)}</small>
        <input name=${t} type="number" min=${i??1} max=${o??255}
          placeholder=${v(H,t==="speed"?"oscillation_speed":t)??""} />
      </label>
    `;return a`
      <form role="alertdialog" aria-labelledby="question"
        @submit=${t=>this.confirm(t,H,V)}
        @keydown=${t=>t.key==="Escape"&&this.ask(void 0)}>
        <p id="question"><b>${L.text(`loader.ask.${V}`)}</b><br /><small>${L.text(V==="release"?"loader.may_move":"loader.will_move")}</small></p>
        ${r.length?a`<div class="fields">${r.map(e)}</div>`:p}
        <div class="fields">
          <button id="cancel" class="button" type="button" @click=${()=>this.ask(void 0)}>${L.text("cancel")}</button>
          <button class="button primary" ?disabled=${!this.armed}>${L.text("confirm")}</button>
        </div>
      </form>
    `}async ask(H){let V=H?"#cancel":`#${this.question}`;this.question=H,this.failure=void 0,this.armed=!1,window.clearTimeout(this.timer),this.timer=window.setTimeout(()=>{this.armed=!0,this.timer=window.setTimeout(()=>this.question=void 0,M0)},r0),await this.updateComplete,this.renderRoot.querySelector(V)?.focus()}confirm(H,V,L){if(H.preventDefault(),this.renderRoot.querySelector(".stop button")?.focus(),L==="release")return this.setInterlock(V,"turn_off");let r=[...new FormData(H.target)].filter(([,e])=>e);return this.run(`rs485_bridge.${L}`,Object.fromEntries(r.map(([e,t])=>[e,Number(t)])))}setInterlock(H,V){return this.run(`switch.${V}`,{},{entity_id:g(H,"interlock")?.entity_id})}async run(H,V={},L={device_id:this.config.device_id}){let r=++this.requests;this.question=void 0,this.failure=void 0,this.waiting=H;let e=await L2(this.hass,H,L,V);r===this.requests&&(this.failure=e,this.waiting=void 0)}static{this.styles=[w,Q5,S`
      .activity.moving { background: var(--accent); color: var(--paper); }
      .positions { display: grid; grid-template-columns: 1fr 1fr; gap: 0 24px; }
      .positions div { display: flex; align-items: baseline; justify-content: space-between; gap: 6px; padding: 2px 0; border-bottom: 1px solid var(--line); white-space: nowrap; }
      .positions dd { font-weight: 500; }
      .interlock { min-height: 52px; padding: 4px 4px 4px 12px; }
      .interlock b { flex: 1; }
      .interlock.engaged { background: color-mix(in srgb, var(--warning-color) 22%, transparent); }
      .interlock .button { background: var(--paper); }
      .motions { display: grid; grid-template-columns: repeat(3, 1fr); gap: 8px; }
      .motions .button { flex-direction: column; gap: 0; padding: 6px 4px; }
      .motions [aria-expanded="true"] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
      .stop { position: sticky; z-index: 1; top: calc(var(--header-height, 56px) + 8px); bottom: 8px; display: grid; gap: 8px; border-radius: 10px; background: var(--paper); }
      .stop .button { min-height: 56px; border: 0; background: #c62828; color: #fff; font-size: 1.25rem; font-weight: 700; }
      form { display: grid; gap: 10px; padding: 12px; border: 2px solid var(--accent); border-radius: 10px; }
    `]}};s([c()],z.prototype,"question",2),s([c()],z.prototype,"armed",2),s([c()],z.prototype,"failure",2),s([c()],z.prototype,"waiting",2)});var e0,P,X5=m(()=>{"use strict";N();b();r1();I();M2();f();w1();v1();i1();e0={rising:{calm:H5,tripped:J2},falling:{calm:C5,tripped:Y2}},P=class extends T{constructor(){super(...arguments);this.live=!1;this.saving=!1}render(){let H=V=>a`<li>${this.row(V)}${this.editing?.number===V.number?this.form(this.editing):p}</li>`;return a`<ul>${M1(this.tank).map(H)}</ul>`}row(H){let{locale:V}=this,{number:L,enabled:r,rising:e,tripped:t}=H,i=g(this.tank,`setpoint_${L}`),o=this.live&&this.tank.controllable&&i?.writable,d=this.editing?.number===L,A=e?"rising":"falling";return a`
      <button id="row-${L}" class="row ${r?"":"muted"} ${t?"tripped":""}"
        ?disabled=${!o} aria-expanded=${d}
        @click=${()=>this.edit(d?void 0:H)}>
        <span class="unseen">${V.text("tank.setpoint",{number:L})}</span>
        <span class="muted" aria-hidden="true">${L}</span>
        ${x(e0[A][t?"tripped":"calm"])}
        <b>${V.quantity(H.level,this.unit)}</b>
        <small>${V.text(r?`tank.${A}`:"tank.unused")}</small>
        ${t?a`<b class="state">${V.text("alarm")}</b>`:p}
        ${o?a`<span class="muted">${x(z2)}</span>`:p}
      </button>
    `}form(H){let{locale:V,unit:L}=this,{min:r=0,max:e=65535}=g(this.tank,`setpoint_${H.number}`)??{};return a`
      <form @submit=${t=>this.save(t,H)}
        @keydown=${t=>t.key==="Escape"&&this.edit(void 0)}>
        <div class="fields">
          <label>
            <small>${V.text("tank.level")}, ${V.symbol(L)}</small>
            <input name="level" type="number" required step="any"
              min=${L.fromNative(r)} max=${L.fromNative(e).toFixed(L.decimals)}
              value=${H.level===null?"":L.fromNative(H.level).toFixed(L.decimals)} />
          </label>
          <label>
            <small>${V.text("tank.direction")}</small>
            <select name="direction">
              <option value="rising" ?selected=${H.rising}>${V.text("tank.rising")}</option>
              <option value="falling" ?selected=${!H.rising}>${V.text("tank.falling")}</option>
            </select>
          </label>
        </div>
        <label class="check"><input name="enabled" type="checkbox" ?checked=${H.enabled} />${V.text("tank.in_use")}</label>
        <div class="fields">
          <button class="button" type="button" @click=${()=>this.edit(void 0)}>${V.text("cancel")}</button>
          <button class="button primary" ?disabled=${this.saving||!this.live}>${V.text(this.saving?"saving":"save")}</button>
        </div>
        ${e2(this.failure)}
      </form>
    `}async edit(H){let V=`#row-${this.editing?.number}`;this.editing=H,this.failure=void 0,await this.updateComplete,this.renderRoot.querySelector(H?"input":V)?.focus(),this.renderRoot.querySelector("input")?.select()}async save(H,V){H.preventDefault();let L=H.target,r=L.elements.namedItem("level"),e=new FormData(L),t={};if(r.value!==r.defaultValue&&(t.level=Math.round(this.unit.toNative(r.valueAsNumber))),e.has("enabled")!==V.enabled&&(t.enabled=!V.enabled),e.get("direction")==="rising"!==V.rising&&(t.direction=e.get("direction")),Object.keys(t).length===0)return this.edit(void 0);this.saving=!0;let i={device_id:this.tank.device_id},o=await L2(this.hass,"rs485_bridge.set_setpoint",i,{setpoint:V.number,...t});this.saving=!1,o?(this.editing=V,this.failure=o):this.editing===V&&await this.edit(void 0)}static{this.styles=[w,S`
      :host { height: auto; }
      li { position: relative; }
      li + li { border-top: 1px solid var(--line); }
      .row { display: flex; align-items: center; gap: 8px; width: 100%; min-height: 42px; padding: 0 8px; white-space: nowrap; }
      .row > .icon { font-size: 10px; }
      .row:hover:enabled { box-shadow: inset 0 0 0 100px var(--wash); }
      .row b { min-width: 5em; text-align: right; }
      .row small { flex: 1; overflow: hidden; text-overflow: ellipsis; }
      .tripped { background: color-mix(in srgb, var(--error-color) 12%, transparent); color: var(--alarm); }
      .row .state { min-width: 0; }
      form { display: grid; gap: 10px; padding: 4px 8px 12px; }
      .check { display: flex; align-items: center; gap: 8px; min-height: 32px; }
      [type="checkbox"] { width: 20px; height: 20px; margin: 0; accent-color: var(--accent); }
    `]}};s([U({attribute:!1})],P.prototype,"hass",2),s([U({attribute:!1})],P.prototype,"locale",2),s([U({attribute:!1})],P.prototype,"unit",2),s([U({attribute:!1,hasChanged:()=>!0})],P.prototype,"tank",2),s([U({type:Boolean})],P.prototype,"live",2),s([c()],P.prototype,"editing",2),s([c()],P.prototype,"saving",2),s([c()],P.prototype,"failure",2)});var t2,J5=m(()=>{W();H2();t2=l1(class extends Q{constructor(M){if(super(M),M.type!==n1.ATTRIBUTE||M.name!=="class"||M.strings?.length>2)throw Error("`classMap()` can only be used in the `class` attribute and must be the only part in the attribute.")}render(M){return" "+Object.keys(M).filter(C=>M[C]).join(" ")+" "}update(M,[C]){if(this.st===void 0){this.st=new Set,M.strings!==void 0&&(this.nt=new Set(M.strings.join(" ").split(/\s/).filter(V=>V!=="")));for(let V in C)C[V]&&!this.nt?.has(V)&&this.st.add(V);return this.render(C)}let H=M.element.classList;for(let V of this.st)V in C||(H.remove(V),this.st.delete(V));for(let V in C){let L=!!C[V];L===this.st.has(V)||this.nt?.has(V)||(L?(H.add(V),this.st.add(V)):(H.remove(V),this.st.delete(V)))}return k}})});var R2=m(()=>{J5()});function D2(M){return(M/255)**2.2}var t0,i2,Y5=m(()=>{"use strict";t0={temperature:{light:["#edf5fb","#cfe8e8","#e9db9a","#f6a04d","#d4433a","#6b1049"],dark:["#1b2638","#274668","#6a4c86","#c9565a","#f79b3d","#fbe98a"]},rise:{light:["#1f5c9e","#8fbfe0","#f1f1ee","#f9b25e","#a8380b"],dark:["#9ccdf5","#35699c","#2c2e33","#b3601c","#ffd08a"]}},i2=class{constructor(C,H,V,L){this.low=V;this.high=L;this.ramp=t0[C][H?"dark":"light"]}get gradient(){return`linear-gradient(to right, ${this.ramp.join()})`}place(C){return Math.min(1,Math.max(0,(C-this.low)/(this.high-this.low)))}paint(C){let H=this.place(C)*(this.ramp.length-1),V=Math.min(Math.floor(H),this.ramp.length-2),L=o=>{let d=A=>Number.parseInt(this.ramp[A]?.slice(o,o+2)??"",16);return Math.round(d(V)+(d(V+1)-d(V))*(H-V))},[r,e,t]=[L(1),L(3),L(5)],i=.2126*D2(r)+.7152*D2(e)+.0722*D2(t);return{background:`rgb(${r} ${e} ${t})`,color:i>.18?"#000":"#fff"}}}});function x1(M,C,H){if(!(C>M))return[M];let V=(C-M)/H,L=10**Math.floor(Math.log10(V)),r=L*([1,2,5].find(t=>t*L>=V)??10),e=Math.ceil(M/r);return Array.from({length:Math.floor(C/r)-e+1},(t,i)=>(e+i)*r)}var o2=m(()=>{"use strict"});function C3(M){let{sensor_spacing:C=1,first_sensor:H="top"}=M.layout;return M.parts.map(V=>{let L=V.points.filter(({label:r})=>r==="temperature_n").length;return Array.from({length:L},(r,e)=>{let t=H==="top"?e+1:L-e;return{cable:V,number:t,depth:e*C,temperature:v(V,`temperature_${t}`),rise:v(V,`rise_${t}`),failed:V.state[`temperature_${t}`]===null}})})}function a2(M,C){let H=M.filter(L=>L[C]!==null),V=Math.max(...H.map(L=>Number(L[C])));return H.find(L=>L[C]===V)}var H3=m(()=>{"use strict";f()});var V3,i0,o0,s1,L3=m(()=>{"use strict";N();b();r1();R2();V2();Y5();I();o2();m1();q1();f();H3();v1();t1();i1();V3=["temperature","rise"],i0={temperature:"temperature_limit",rise:"rise_limit"},o0={ArrowLeft:[-1,0],ArrowRight:[1,0],ArrowUp:[0,-1],ArrowDown:[0,1],PageUp:[0,-1/0],PageDown:[0,1/0],Home:[-1/0,0],End:[1/0,0]},s1=class extends E{constructor(){super(...arguments);this.measure="temperature"}static{this.model="ukt12"}static{this.defaults={show:"temperature"}}static getConfigForm(){let H=V3.map(V=>({value:V,label:B(`silo.${V}`)}));return R(G("ukt12"),{name:"show",selector:{select:{options:H}}})}setConfig(H){super.setConfig(H),this.measure=H.show==="rise"?"rise":"temperature"}aside(){let H=V=>a`
      <button aria-pressed=${V===this.measure} @click=${()=>this.measure=V}>
        ${this.locale.text(`silo.${V}`)}
      </button>
    `;return a`<div class="switch" role="group">${V3.map(H)}</div>`}readings(H){if(H.parts.length===0)return a`${this.alarms(H)}<p class="notice">${this.locale.text("silo.no_cables")}</p>`;let V=this.survey(H);return a`${this.alarms(H)}${this.summary(V)}${this.map(V)}${this.legend(V)}`}survey(H){let V=C3(H),L=V.flat(),r=a2(L,"rise"),e=this.unit(H,"maximum",1),t=v(H,i0[this.measure]),i=[...L.map(l=>l[this.measure]),t].filter(l=>l!==null),o=Math.ceil(Math.max(2,...i.map(Math.abs))),d=i.length?Math.ceil(Math.max(...i)/5)*5:30,A=Math.min(d-10,Math.floor(Math.min(...i)/5)*5),n=this.measure==="rise"?[-o,o]:[A,d];return{cables:V,hottest:a2(L,"temperature"),fastest:Number(r?.rise)>0?r:void 0,units:{temperature:e,rise:e.difference,depth:F.chosen(this.hass,"m",Number.isInteger(V[0]?.[1]?.depth??0)?0:1)},limit:t,scale:new i2(this.measure,this.hass.themes.darkMode,...n)}}summary({cables:H,hottest:V,fastest:L,units:r}){let{locale:e}=this,t=H.flat(),i=a2(t,"rise")?.rise??null,o=t.filter(A=>A.failed).length,d=e.text(i===null?"silo.too_early":"silo.not_rising");return a`
      <dl class="facts">
        <div>
          <dt><i class="mark">${x(Z2)}</i> ${e.text("silo.hottest")}</dt>
          <dd>
            ${e.quantity(V?.temperature??null,r.temperature)}
            <small>${V&&this.place(V)}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark">${x(x2)}</i> ${e.text("silo.fastest")}</dt>
          <dd>
            ${e.quantity(i,r.rise,!0)}
            <small>${L?this.place(L):d}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark failed">${x(s2)}</i> ${e.text("silo.failed")}</dt>
          <dd>${o}<small>${e.text("silo.of_sensors",{count:t.length})}</small></dd>
        </div>
      </dl>
    `}map(H){let{locale:V}=this,{cables:L,units:r}=H,e=L.reduce((d,A)=>A.length>d.length?A:d),t=this.picked&&L[this.picked.column]?.[this.picked.row],i=t??H.hottest??e[0],o=({depth:d},A)=>a`
      <tr>
        <th scope="row">${V.number(r.depth.fromNative(d),r.depth.decimals)}</th>
        ${L.map((n,l)=>this.cell(H,n[A],i,l,A))}
      </tr>
    `;return a`
      <div class="silo" style=${D({"--cables":L.length})}>
        <div class="roof">${V.text("silo.cable")}</div>
        <table role="grid" aria-label=${V.text(`silo.${this.measure}`)}
          @keydown=${d=>this.move(d,L)}>
          <tr>
            <th scope="col"><span class="unseen">${V.text("silo.depth")}</span>${V.symbol(r.depth)}</th>
            ${this.device?.parts.map(({index:d})=>a`<th scope="col">${d}</th>`)}
          </tr>
          ${e.map(o)}
        </table>
      </div>
      <p class="readout">${t?a`<small>${this.position(t,H)}</small><b>${this.values(t,H)}</b>`:a`<small>${V.text("silo.hint")}</small>`}</p>
    `}cell(H,V,L,r,e){if(!V)return a`<td></td>`;let t=V[this.measure],i=n=>t===null?d1:this.locale.number(H.units[this.measure].fromNative(t),n,this.measure==="rise"),[o,d]=[V===H.hottest,V===H.fastest],A=`${this.position(V,H)}: ${this.values(V,H)}`;return a`
      <td role="gridcell"
        class=${t2({sensor:!0,failed:V.failed,marked:o||d})}
        style=${D(t===null?{}:H.scale.paint(t))}
        tabindex=${V===L?0:-1}
        aria-selected=${this.picked!==void 0&&V===L}
        aria-label=${A} title=${A}
        @focus=${()=>this.picked={column:r,row:e}}>
        <div>
          ${V.failed?x(s2):a`<span class="fine">${i(1)}</span><span class="whole">${i(0)}</span>`}
          ${o?a`<i class="mark hottest">${x(Z2)}</i>`:p}
          ${d?a`<i class="mark fastest">${x(x2)}</i>`:p}
        </div>
      </td>
    `}legend({scale:H,limit:V,units:L}){let r=L[this.measure],e=this.measure==="rise",t=o=>D({left:`${H.place(o)*100}%`}),i=x1(r.fromNative(H.low),r.fromNative(H.high),7).map(o=>a`<small style=${t(r.toNative(o))}>${this.locale.number(o,0,e)}°</small>`);return a`
      <div class="legend">
        <p>
          <small>${this.locale.text(`silo.${this.measure}`)}, ${r.symbol}</small>
          ${V===null?p:a`<small>▾ ${this.locale.text("silo.limit",{limit:this.locale.quantity(V,r,e)})}</small>`}
        </p>
        <div class="ramp" style=${D({background:H.gradient})}>
          ${V===null?p:a`<i style=${t(V)}></i>`}${i}
        </div>
      </div>
    `}place({cable:H,number:V}){return this.locale.text("silo.place",{cable:H.index??H.name,sensor:V})}position(H,{units:V}){return`${this.place(H)}, ${this.locale.quantity(H.depth,V.depth)}`}values(H,{units:V,hottest:L,fastest:r}){let{locale:e}=this,t=e.quantity(H.rise,V.rise,!0);return[H.failed?e.text("silo.sensor_failed"):e.quantity(H.temperature,V.temperature),H.rise!==null&&e.text("silo.in_a_day",{rise:t}),H===L&&e.text("silo.hottest"),H===r&&e.text("silo.fastest")].filter(Boolean).join(" · ")}move(H,V){let L=o0[H.key];if(!L||!this.picked)return;H.preventDefault();let r=(i,o=0)=>Math.max(0,Math.min(o-1,i)),e=r(this.picked.column+L[0],V.length),t=r(this.picked.row+L[1],V[e]?.length);H.currentTarget.rows[t+1]?.cells[e+1]?.focus()}static{this.styles=[w,S`
      .switch { display: flex; padding: 2px; border-radius: 10px; background: var(--wash); }
      .switch button { min-height: 34px; padding: 0 12px; border-radius: 8px; color: var(--muted); }
      .switch [aria-pressed="true"] { background: var(--paper); box-shadow: 0 0 0 1px var(--line); color: var(--text); font-weight: 500; }

      .facts { grid-template-columns: 1fr 1fr auto; }
      .facts dt { display: flex; align-items: center; gap: 5px; white-space: nowrap; }
      .mark { display: inline-grid; place-items: center; width: 16px; height: 16px; border-radius: 50%; background: var(--text); color: var(--paper); font-size: 9px; line-height: 1; vertical-align: middle; }
      .failed, .sensor.failed { background: var(--hatch); box-shadow: inset 0 0 0 1px var(--steel); color: var(--text); }
      .mark.failed { border-radius: 3px; }

      .silo { --axis: 22px; align-self: center; width: min(100%, var(--cables) * 72px + 90px); }
      .roof {
        margin-left: calc(var(--axis) + 4px);
        padding-top: 12px;
        background: var(--line);
        clip-path: polygon(0 100%, calc(50% - 24px) 0, calc(50% + 24px) 0, 100% 100%);
        font-size: 0.86rem;
        text-align: center;
      }
      table { width: calc(100% + 2px); border-spacing: 2px; table-layout: fixed; font-size: 12px; line-height: 1; }
      th { height: 20px; padding: 0; font-weight: 500; }
      th:first-child { width: var(--axis); padding-right: 4px; color: var(--muted); font-weight: 400; text-align: right; }
      td { position: relative; height: 20px; padding: 0; text-align: center; white-space: nowrap; }
      td div { container-type: inline-size; position: relative; height: 20px; line-height: 20px; }
      .sensor { border-radius: 3px; background: var(--wash); cursor: pointer; scroll-margin: 64px; }
      .marked { z-index: 1; box-shadow: 0 0 0 2px var(--text); font-weight: 700; }
      .sensor[aria-selected="true"] { z-index: 1; outline: 3px solid var(--accent); outline-offset: 0; }
      td .mark { position: absolute; z-index: 2; top: 2px; box-shadow: 0 0 0 1px var(--paper); pointer-events: none; }
      .hottest { left: max(-9px, 50% - 36px); }
      td:nth-child(2) .hottest { left: max(-4px, 50% - 36px); }
      .fastest { right: max(-9px, 50% - 36px); }
      .whole { display: none; }
      @container (width < 50px) {
        td .mark { top: -9px; width: 13px; height: 13px; margin: 0 2px; font-size: 8px; }
      }
      @container (width < 36px) {
        .fine { display: none; }
        .whole { display: inline; font-size: 11px; }
      }

      .readout { display: grid; place-content: center; min-height: 3em; margin: -6px 0; line-height: 1.35; text-align: center; }
      .readout:has(b) { position: sticky; z-index: 3; bottom: 0; background: var(--paper); }
      .legend { padding-bottom: 18px; }
      .legend p { display: flex; justify-content: space-between; gap: 12px; }
      .ramp { position: relative; height: 10px; margin: 8px 10px 0; border-radius: 5px; box-shadow: inset 0 0 0 1px var(--line); }
      .ramp > * { position: absolute; top: 12px; transform: translateX(-50%); }
      .ramp i { top: -7px; border: 5px solid transparent; border-top: 7px solid var(--text); }
    `]}};s([c()],s1.prototype,"measure",2),s([c()],s1.prototype,"picked",2)});var a0,M3,r3,Z1,q,A0,e3,t3,A2,i3=m(()=>{W();({I:a0}=x5),M3=M=>M,r3=()=>document.createComment(""),Z1=(M,C,H)=>{let V=M._$AA.parentNode,L=C===void 0?M._$AB:C._$AA;if(H===void 0){let r=V.insertBefore(r3(),L),e=V.insertBefore(r3(),L);H=new a0(r,e,M,M.options)}else{let r=H._$AB.nextSibling,e=H._$AM,t=e!==M;if(t){let i;H._$AQ?.(M),H._$AM=M,H._$AP!==void 0&&(i=M._$AU)!==e._$AU&&H._$AP(i)}if(r!==L||t){let i=H._$AA;for(;i!==r;){let o=M3(i).nextSibling;M3(V).insertBefore(i,L),i=o}}}return H},q=(M,C,H=M)=>(M._$AI(C,H),M),A0={},e3=(M,C=A0)=>M._$AH=C,t3=M=>M._$AH,A2=M=>{M._$AR(),M._$AA.remove()}});var o3,E2,a3=m(()=>{W();H2();i3();o3=(M,C,H)=>{let V=new Map;for(let L=C;L<=H;L++)V.set(M[L],L);return V},E2=l1(class extends Q{constructor(M){if(super(M),M.type!==n1.CHILD)throw Error("repeat() can only be used in text expressions")}dt(M,C,H){let V;H===void 0?H=C:C!==void 0&&(V=C);let L=[],r=[],e=0;for(let t of M)L[e]=V?V(t,e):e,r[e]=H(t,e),e++;return{values:r,keys:L}}render(M,C,H){return this.dt(M,C,H).values}update(M,[C,H,V]){let L=t3(M),{values:r,keys:e}=this.dt(C,H,V);if(!Array.isArray(L))return this.ut=e,r;let t=this.ut??=[],i=[],o,d,A=0,n=L.length-1,l=0,u=r.length-1;for(;A<=n&&l<=u;)if(L[A]===null)A++;else if(L[n]===null)n--;else if(t[A]===e[l])i[l]=q(L[A],r[l]),A++,l++;else if(t[n]===e[u])i[u]=q(L[n],r[u]),n--,u--;else if(t[A]===e[u])i[u]=q(L[A],r[u]),Z1(M,i[u+1],L[A]),A++,u--;else if(t[n]===e[l])i[l]=q(L[n],r[l]),Z1(M,L[A],L[n]),n--,l++;else if(o===void 0&&(o=o3(e,l,u),d=o3(t,A,n)),o.has(t[A]))if(o.has(t[n])){let y=d.get(e[l]),Z=y!==void 0?L[y]:null;if(Z===null){let j=Z1(M,L[A]);q(j,r[l]),i[l]=j}else i[l]=q(Z,r[l]),Z1(M,L[A],Z),L[y]=null;l++}else A2(L[n]),n--;else A2(L[A]),A++;for(;l<=u;){let y=Z1(M,i[u+1]);q(y,r[l]),i[l++]=y}for(;A<=n;){let y=L[A++];y!==null&&A2(y)}return this.ut=e,e3(M,i),k}})});var A3=m(()=>{a3()});function p3(M,C){let H={left:2,width:44,floor:91,span:82,tallest:C},V=n3(M).map(L=>O`
      <g class="setpoint ${L.tripped?"tripped":""}" transform="translate(0 ${T1(H,M,L.level)})">
        <path class="rule" d="M2 0H46" />${v3(53,L)}
      </g>`);return a`<svg class="vessel" viewBox="0 0 59 96" width="59" aria-hidden="true">${l3(H,M)}${V}</svg>`}function m3(M,C,H){let V={left:42,width:76,floor:228,span:204,tallest:y1(M)},L=x1(0,C.fromNative(V.tallest),6),r=L.map(o=>O`
      <g class="tick" transform="translate(0 ${T1(V,M,C.toNative(o))})">
        <path d="M37 0H42" /><text x="34">${H.number(o,Number(L[1])<1?1:0)}</text>
      </g>`),e=n3(M).sort((o,d)=>d.level-o.level),t=-1/0,i=e.map((o,d)=>{let A=T1(V,M,o.level),n=V.floor-(e.length-1-d)*d3;return t=Math.min(n,Math.max(A,t+d3)),O`
      <g class="setpoint ${o.tripped?"tripped":""}">
        <path class="rule" d="M42 ${A}H120L127 ${t}" />
        <g transform="translate(0 ${t})">${v3(133,o)}<text x="141">${o.number}</text></g>
      </g>`});return a`
    <svg class="vessel" viewBox="0 0 150 238" aria-hidden="true">
      <g class="tick"><text x="34" y="8">${H.symbol(C)}</text></g>
      ${l3(V,M)}${r}${i}
    </svg>
  `}function n3(M){return M1(M).flatMap(({level:C,...H})=>H.enabled&&C!==null?[{...H,level:C}]:[])}function T1({floor:M,span:C,tallest:H},V,L){return M-Math.max(0,Math.min(L,y1(V)))/H*C}function l3(M,C){let{left:H,width:V,floor:L}=M,r=v(C,"level"),e=T1(M,C,1/0),t=T1(M,C,r??0),i=v(C,"full_level")?`q${-V/2} ${-V/3.4} ${-V} 0`:"",o=`M${H} ${e}V${L}h${V}V${e}${i}`;return O`
    <path class="inside" d=${o} />
    ${r===null?O`<text class="unknown" x=${H+V/2} y=${(e+L)/2}>?</text>`:O`<rect class="liquid" x=${H} y=${t} width=${V} height=${L-t} />
              <path class="surface" d="M${H} ${t}h${V}" />`}
    <path class="wall" d=${o} />
    ${i?p:O`<path class="wall open" d="M${H} ${e}v-8m${V} 8v-8" />`}
  `}function v3(M,{rising:C}){return O`<path class="pointer" d=${C?`M${M} -4l4.5 8h-9z`:`M${M} 4l4.5 -8h-9z`} />`}var d3,x3,s3=m(()=>{"use strict";b();f();w1();o2();d3=17;x3=S`
  .vessel { display: block; overflow: visible; fill: none; font-size: 11px; }
  .vessel text { fill: var(--muted); dominant-baseline: central; }
  .inside { fill: var(--wash); }
  .wall { stroke: var(--steel); stroke-linejoin: round; stroke-width: 1.5; }
  .wall.open { stroke-dasharray: 2 2; }
  .liquid { fill: color-mix(in srgb, var(--primary-color) 45%, var(--paper)); }
  .surface { stroke: var(--accent); stroke-width: 2; }
  .unknown { font-size: 20px; text-anchor: middle; }
  .tick path { stroke: var(--steel); }
  .tick text { font-size: 10px; text-anchor: end; }
  .setpoint { color: var(--muted); }
  .setpoint.tripped { color: var(--alarm); font-weight: 700; }
  .setpoint text { fill: currentColor; font-size: 12px; }
  .rule { stroke: currentColor; stroke-dasharray: 3 3; }
  .pointer { stroke: currentColor; stroke-linejoin: round; stroke-width: 1.2; }
  .tripped .rule { stroke-dasharray: none; stroke-width: 1.5; }
  .tripped .pointer { fill: currentColor; }
`});var d0,p0,Z3,F1,u3=m(()=>{"use strict";N();b();r1();A3();I();s3();m1();P1();f();w1();v1();t1();i1();d0=["auto","large","small"],p0=6,Z3={filling:X2,draining:K2,steady:j2},F1=class extends E{static{this.model="buk01"}static{this.defaults={size:"auto"}}static getConfigForm(){let C=d0.map(H=>({value:H,label:B(`tank.size.${H}`)}));return R(G("buk01","tank"),{name:"size",selector:{select:{options:C}}})}heading(C){return(this.onlyTank(C)??C).name}aside(C){let H=this.onlyTank(C);if(H)return this.condition(H);let V=C.parts.filter(L=>this.trouble(L)).length;return V===0||C.status!=="live"?p:r2(this.locale.text("tank.in_alarm",{count:V}))}readings(C){let H=this.onlyTank(C),V=C.parts;if(H)return this.details(H);if(V.length===0)return a`<p class="notice">${this.locale.text("tank.no_tanks")}</p>`;let{size:L="auto"}=this.config;if(L==="large"||L==="auto"&&V.length<=p0)return a`<div class="farm large">${E2(V,({id:t})=>t,t=>this.panel(t))}</div>`;let r=Math.max(...V.map(y1)),e=t=>a`${this.tile(t,r)}${t.id===this.opened?this.panel(t):p}`;return a`<div class="farm small" style="--tanks: ${V.length}">${E2(V,({id:t})=>t,e)}</div>`}onlyTank(C){return C.parts.find(H=>H.device_id===this.config.device_id)}tile(C,H){let V=C.id===this.opened,L=P2(C),r=this.trouble(C),e=["volume","temperature"].filter(t=>v(C,t)!==null);return a`
      <button class="tile ${r?"alarmed":""}" aria-expanded=${V}
        @click=${()=>this.opened=V?void 0:C.id}>
        <span class="name">
          <b title=${C.name}>${C.name}</b>
          ${r?a`${x(X)}<span class="unseen">${r}</span>`:p}
        </span>
        ${p3(C,H)}
        <span class="figures">
          ${this.fault(C)?a`<b>${this.fault(C)}</b>`:a`<b class="level">${this.reading(C,"level")}</b>`}
          ${e.map(t=>a`<small>${this.reading(C,t)}</small>`)}
          <small>
            ${v(C,"percent")===null?p:this.reading(C,"percent",0)}
            ${L&&a`${x(Z3[L])}<span class="unseen">${this.locale.text(`tank.${L}`)}</span>`}
          </small>
        </span>
      </button>
    `}panel(C){return a`
      <section aria-label=${C.name}>
        <header><h3>${C.name}</h3>${this.condition(C)}</header>
        ${this.details(C)}
      </section>
    `}details(C){let{locale:H}=this,V=this.unit(C,"level"),L=(t,i)=>a`<div><dt>${t}</dt><dd>${i}</dd></div>`,r=v(C,"percent")!==null&&H.text("tank.percent_full",{percent:this.reading(C,"percent",0)}),e=["time_to_full","time_to_empty"].map(t=>{let i=v(C,t);return i===null?p:L(H.text(`tank.${t}`),H.duration(i*3600))});return a`
      <div class="details">
        <div class="gauge">
          ${m3(C,V,H)}
          <dl class="facts">
            ${L(H.text("tank.level"),a`<span class="level">${this.reading(C,"level")}</span><small>${r||p}</small>`)}
            ${L(H.text("tank.volume"),this.reading(C,"volume"))}
            ${L(H.text("tank.temperature"),this.reading(C,"temperature"))}
            ${this.trend(C)}${e}
          </dl>
        </div>
        <rs485-setpoint-list .hass=${this.hass} .locale=${H} .tank=${C} .unit=${V}
          ?live=${this.device?.status==="live"}></rs485-setpoint-list>
      </div>
    `}trend(C){let{locale:H}=this,V=P2(C),L=H.quantity(v(C,"rate"),this.unit(C,"level"),!0);return a`
      <div>
        <dt>${H.text(`tank.${V??"trend"}`)} ${V&&x(Z3[V])}</dt>
        <dd>${V?H.text("tank.per_hour",{rate:L}):d1}</dd>
      </div>
    `}condition(C){let H=this.trouble(C);return!H||this.device?.status!=="live"?p:r2(H)}trouble(C){return a1(C,this.locale,this.hass)[0]?.what}fault({state:{status:C}}){return C&&C!=="ok"?this.locale.word("tank.status",String(C)):void 0}reading(C,H,V){return this.locale.quantity(v(C,H),this.unit(C,H,V))}static{this.styles=[w,x3,S`
      .farm { display: grid; gap: 8px; }
      .farm.large { grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); gap: 12px; }
      /* Dense flow closes the row, so an opened tank's details fall beneath it. */
      .farm.small { grid-auto-flow: dense; grid-template-columns: repeat(auto-fill, minmax(max(150px, 100% / max(4, var(--tanks)) - 8px), 1fr)); }
      section, .tile { border: 1px solid var(--line); border-radius: 10px; }
      section { display: grid; align-content: start; grid-template-columns: 100%; gap: 6px; padding: 10px 12px; }
      section header { justify-content: space-between; min-height: 28px; }
      .small section { grid-column: 1 / -1; border-color: var(--accent); }

      .tile { position: relative; display: grid; grid-template-columns: max(63px, 44%) 1fr; gap: 2px 0; align-items: end; padding: 8px 6px 4px 8px; }
      .tile:hover { background: var(--wash); }
      .tile.alarmed { border-color: var(--alarm); background: color-mix(in srgb, var(--error-color) 7%, transparent); }
      .tile[aria-expanded="true"] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
      .name { display: flex; grid-column: 1 / -1; align-items: center; justify-content: space-between; gap: 4px; min-width: 0; }
      .name b { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
      .name .icon { color: var(--alarm); }
      .figures { display: grid; align-content: start; min-height: 5.6em; padding-bottom: 4px; line-height: 1.45; }

      .details { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 270px), 1fr)); gap: 10px 16px; align-items: start; max-width: 820px; }
      .gauge { display: grid; grid-template-columns: minmax(0, 164px) minmax(8.6em, 1fr); gap: 10px; align-items: center; }
      .gauge .facts { grid-template-columns: 1fr; gap: 6px; }
      .gauge dt { line-height: 1.3; }
      .gauge dd { font-size: 1.05rem; }
      .gauge .level { font-size: 1.6rem; line-height: 1.15; }
    `]}};s([c()],F1.prototype,"opened",2)});var S3,$2,m0,u1,c3=m(()=>{"use strict";N();b();r1();R2();V2();I();o2();M2();f();v1();t1();i1();S3=5,$2=20,m0={last_hour:"tap_changes_hour",last_day:"tap_changes_day",in_all:"tap_changes"},u1=class extends E{constructor(){super(...arguments);this.changes=[];this.journal="unread"}static{this.model="up8514"}static{this.defaults={changes:S3}}static getConfigForm(){let H={min:0,max:$2,mode:"box"};return R(G("up8514"),{name:"changes",selector:{number:H}})}async resumed(){let{device:H}=this;if(H?.uid!==this.changesOf&&(this.changes=[]),this.changesOf=H?.uid,!(!H||!L1(H)||H.status==="bridge_offline"))try{let V={type:"tap_changed",newest:!0,limit:$2},{events:L}=await z5(this.hass,"rs485_bridge.read_events",{device_id:H.device_id},V);if(H.uid!==this.device?.uid)return;for(let r of L)this.journalled(r);this.journal="read"}catch{this.journal="failed"}}journalled(H){H.type==="tap_changed"&&(this.changes=[H,...this.changes.filter(({seq:V})=>V!==H.seq)].sort((V,L)=>L.seq-V.seq).slice(0,$2))}readings(H){let{locale:V}=this,L=v(H,"position"),r=Object.entries(m0).map(([t,i])=>a`<div><dt>${V.word("tap",t)}</dt><dd>${V.number(v(H,i))}</dd></div>`),e={low:V.number(v(H,"low_limit")),high:V.number(v(H,"high_limit"))};return a`
      ${this.alarms(H)}
      <p class="position">
        <b>${V.number(L)}</b>
        <span>${V.text(L===null?"tap.no_position":"tap.position")}<br /><small>${V.text("tap.limits",e)}</small></span>
      </p>
      ${this.chart(H,L)}
      <h3>${V.text("tap.changes")}</h3>
      <dl class="facts">${r}</dl>
      ${this.recent()}
    `}chart(H,V){let{locale:L}=this,[r,e]=[v(H,"low_limit"),v(H,"high_limit")],t=Z=>v(H,`visits_${Z}`)??0,i=H.points.filter(({label:Z})=>Z==="visits_n").length,o=Math.max(v(H,"positions")??1,V??1,i),d=Array.from({length:o},(Z,j)=>j+1),A=Math.max(...d.map(t)),n=new Set([1,...x1(0,o,10).filter(Number.isInteger)]),l=Z=>t2({now:Z===V,beyond:Z<(r??1)||Z>(e??o)}),u=Z=>{let j=L.text("tap.visited",{position:Z,count:L.number(t(Z))}),y3=t(Z)?`max(2px, ${100*t(Z)/A}%)`:"0";return a`<li class=${l(Z)} title=${j} aria-label=${j}><i style=${D({height:y3})}></i></li>`},y=a`<ol class="axis" aria-hidden="true">${d.map(Z=>a`<li><small>${n.has(Z)?Z:p}</small></li>`)}</ol>`;return a`
      <div class="chart" style=${D({"--gap":o>40?"1px":"2px"})}>
        <ol class="scale" aria-hidden="true">${d.map(Z=>a`<li class=${l(Z)}></li>`)}</ol>
        ${y}
        <p><span id="visits">${L.text("tap.visits")}</span><small>${L.text("tap.most",{count:L.number(A)})}</small></p>
        <ol class="histogram" aria-labelledby="visits">${d.map(u)}</ol>
        ${y}
      </div>
    `}recent(){let{locale:H}=this,{changes:V=S3}=this.config;if(V===0)return p;let L=({from:e,to:t,time:i})=>{let o=Number(t)>Number(e);return a`
        <li>
          ${x(o?W2:N2)}<b>${e} → ${t}</b>
          <time class="muted" datetime=${i}>${H.time(i)}</time>
        </li>
      `},r=this.journal==="failed"?"tap.no_journal":this.journal==="read"&&this.changes.length===0&&"tap.no_changes";return a`
      <ol class="changes" aria-label=${H.text("editor.changes")}>${this.changes.slice(0,V).map(L)}</ol>
      ${r?a`<small>${H.text(r)}</small>`:p}
    `}static{this.styles=[w,S`
      .position { display: flex; align-items: center; gap: 14px; line-height: 1.35; }
      .position b { font-size: 3.6rem; line-height: 1; }
      .chart ol { display: grid; grid-auto-columns: minmax(0, 1fr); grid-auto-flow: column; gap: var(--gap); }
      .chart p { display: flex; align-items: baseline; justify-content: space-between; gap: 8px; margin: 12px 0 6px; font-weight: 500; }
      .scale { margin-top: 8px; }
      .scale li { position: relative; height: 22px; border-radius: 2px; background: color-mix(in srgb, var(--primary-color) 25%, var(--paper)); }
      .scale .beyond { background: repeating-linear-gradient(135deg, var(--alarm) 0 1px, transparent 1px 5px); }
      .scale .now { background: var(--accent); }
      .scale .now.beyond { background: var(--alarm); }
      .scale .now::before { position: absolute; top: -12px; left: calc(50% - 7px); border: 7px solid transparent; border-top: 9px solid var(--text); content: ""; }
      .axis li { display: flex; justify-content: center; }
      .histogram { height: 84px; border-bottom: 1px solid var(--steel); }
      .histogram li { display: flex; align-items: end; }
      .histogram li:hover { background: var(--wash); }
      .histogram i { width: 100%; border-radius: 2px 2px 0 0; background: color-mix(in srgb, var(--text) 32%, var(--paper)); }
      .histogram .now i { background: var(--accent); }
      h3 { margin-bottom: -10px; }
      .facts { grid-template-columns: repeat(3, 1fr); }
      .changes:empty { display: none; }
      .changes li { display: flex; align-items: center; gap: 8px; min-height: 34px; border-top: 1px solid var(--line); }
      .changes time { margin-left: auto; }
    `]}};s([c()],u1.prototype,"changes",2),s([c()],u1.prototype,"journal",2)});var d2,h3=m(()=>{"use strict";f();Y1();d2=class{constructor(){this.known=new Map;this.awaited=[]}async take(C){let H=await J1(C).catch(()=>[]),V=H.filter(L1);for(let r of H){let e=r.device_id;e&&(L1(r)||!this.known.has(e))&&this.known.set(e,r)}for(let r of this.known.keys())C.devices[r]?.disabled_by!==null&&this.known.delete(r);let L=new Set(V.flatMap(r=>[r,...r.parts].map(e=>e.device_id)));return this.awaited=Object.entries(C.entities).filter(([,r])=>r?.platform==="rs485_bridge"&&!L.has(r.device_id)).map(([r])=>[r,C.states[r]]),[...this.known.values()]}outdated(C){return this.awaited.some(([H,V])=>C.states[H]!==V)}}});function h(M,C=1){return{type:"grid",cards:M,column_span:C}}function v0(M){return M<=2?1:M<=8?2:p2}function R1(M){return{type:"heading",heading:M}}function K(M,{device_id:C},H={}){return{type:`custom:rs485-${M}-card`,device_id:C,...H}}var p2,n0,l0,O3,m2,_2,g3=m(()=>{"use strict";m1();P1();h3();f();p2=3,n0=2,l0=[{model:"buk01",path:"tanks",icon:"mdi:storage-tank",card:M=>h([K("tank",M,{size:"small"})],v0(M.parts.length)),view:M=>[h([K("tank",M)],p2)]},{model:"bar",path:"water",icon:"mdi:water",figures:["flow","consumption_today","consumption_yesterday","volume"],view:(M,C)=>[h([R1(M.name),...C.tiles(M,["flow","volume","consumption_today","consumption_yesterday"]),...C.tiles(M,["night_flow","leak_alarm"]),...C.history(M,"flow")]),h([R1(C.locale.text("view.daily")),...C.consumption(M)],2)]},{model:"ukt12",path:"silos",icon:"mdi:silo",figures:["maximum","rise"],card:M=>({...h([K("silo",M)]),row_span:2}),view:(M,C)=>[h([K("silo",M)],2),h([...C.history(M,"maximum"),...C.list(M,["temperature_limit","rise_limit"])])]},{model:"buz",path:"loaders",icon:"mdi:tray-arrow-down",card:M=>h([K("loader",M)]),view:(M,C)=>[h([K("loader",M)]),h([...C.history(M,"activity"),...C.list(M,["cycles","last_cycle_duration","speed_1","speed_2","oscillation_speed"])])]},{model:"up8514",path:"taps",icon:"mdi:transmission-tower",figures:["position","tap_changes_day"],card:M=>h([K("tap",M)]),view:(M,C)=>[h([K("tap",M,{changes:10})],2),h([...C.history(M,"position"),...C.list(M,["low_limit","high_limit","hunting_limit"])])]},{model:"bridge",path:"lines",icon:"mdi:lan",view:(M,C)=>M.parts.flatMap(H=>[h([R1(`${K1(M,H,C.locale)} · ${M.name}`),...C.tiles(H,["connected","diagnosis","load","exchanges","errors","late_polls"])]),h(C.history(H,"load"),2)])}],O3=new d2,m2=class extends HTMLElement{static{this.noEditor=!0}static getCreateSuggestions(){return{title:B("view.plant"),icon:"mdi:factory"}}static shouldRegenerate(C,H,V){return["devices","entities","locale"].some(r=>H[r]!==V[r])||O3.outdated(V)}static async generate(C,H){let V=new _2(H),L=await O3.take(H),r=l0.map(i=>({kind:i,devices:L.filter(({model:o})=>o===i.model)})).filter(({devices:i})=>i.length>0),e=(i,o,d)=>({type:"sections",title:V.locale.text(`view.${i}`),path:i,icon:o,show_icon_and_title:!0,max_columns:p2,sections:d.filter(({cards:A})=>A.length>0)}),t=[h([{type:"custom:rs485-alarm-card"}],p2),...r.flatMap(({kind:i,devices:o})=>V.summaries(i,o))];return{views:[e("overview","mdi:factory",t),...r.map(({kind:i,devices:o})=>e(i.path,i.icon,o.flatMap(d=>i.view(d,V))))]}}},_2=class{constructor(C){this.hass=C;this.locale=new p1(C)}summaries({card:C,figures:H},V){return C&&(!H||V.length<=n0)?V.map(C):H?V.map(L=>h([R1(L.name),...this.tiles(L,H)])):[]}tiles(C,H){return this.entities(C,H).map(V=>({type:"tile",...V}))}list(C,H){let V=this.entities(C,H);return V.length?[{type:"entities",entities:V}]:[]}history(C,H){let V=this.entities(C,[H]);if(V.length===0)return[];let L={entities:V,hours_to_show:24,show_names:!1,grid_options:{columns:"full"}};return[R1(this.locale.word("history",H)),{type:"history-graph",...L}]}consumption(C){let H=C.statistic_id??g(C,"volume")?.entity_id;return H?[{type:"statistics-graph",entities:[{entity:H,name:C.name}],chart_type:"bar",period:"day",stat_types:["change"],days_to_show:30,hide_legend:!0,grid_options:{columns:"full",rows:7}}]:[]}entities(C,H){return H.flatMap(V=>{let L=g(C,V)?.entity_id;return!L||this.hass.entities[L]?.hidden?[]:[{entity:L,name:this.locale.word("name",V)}]})}}});var x0={};function k3(M,C){return{...C,get name(){return B(`picker.${M}`)},get description(){return B(`picker.${M}.about`)}}}var f3,b3=m(()=>{"use strict";E5();j5();X5();L3();u3();c3();m1();g3();f3={silo:s1,tank:F1,loader:z,tap:u1,alarm:C2};if(!customElements.get("rs485-setpoint-list")){window.customCards??=[],window.customStrategies??=[],customElements.define("rs485-setpoint-list",P);for(let M of Object.keys(f3)){let C=`rs485-${M}-card`;customElements.define(C,f3[M]),window.customCards.push(k3(M,{type:C,preview:!0}))}customElements.define("ll-strategy-dashboard-rs485-bridge",m2),window.customStrategies.push(k3("dashboard",{type:"rs485-bridge",strategyType:"dashboard"}))}});customElements.whenDefined("home-assistant").then(()=>Promise.resolve().then(()=>(b3(),x0)));
/*! Bundled license information:

@lit/reactive-element/css-tag.js:
  (**
   * @license
   * Copyright 2019 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/reactive-element.js:
lit-html/lit-html.js:
lit-element/lit-element.js:
@lit/reactive-element/decorators/custom-element.js:
@lit/reactive-element/decorators/property.js:
@lit/reactive-element/decorators/state.js:
@lit/reactive-element/decorators/event-options.js:
@lit/reactive-element/decorators/base.js:
@lit/reactive-element/decorators/query.js:
@lit/reactive-element/decorators/query-all.js:
@lit/reactive-element/decorators/query-async.js:
@lit/reactive-element/decorators/query-assigned-nodes.js:
lit-html/directive.js:
lit-html/directives/repeat.js:
  (**
   * @license
   * Copyright 2017 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/is-server.js:
  (**
   * @license
   * Copyright 2022 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/decorators/query-assigned-elements.js:
  (**
   * @license
   * Copyright 2021 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directives/style-map.js:
lit-html/directives/class-map.js:
  (**
   * @license
   * Copyright 2018 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directive-helpers.js:
  (**
   * @license
   * Copyright 2020 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)
*/
